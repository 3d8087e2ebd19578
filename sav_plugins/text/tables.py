"""Plain-text layout at 80 columns, in which users' text is never taken for markup."""

import io
from collections.abc import Iterable, Sequence

WIDTH = 80


def paragraph(text: str) -> str:
    """Wrap printable text."""
    return table([[text]], "<")


def table(rows: Iterable[Sequence[str]], align: str, header: Sequence[str] = ()) -> str:
    """Lay out printable cells; an empty row draws a line.

    `align` has a character for each column: "<" is text, which wraps, and ">" or "^" is a
    figure or a mark, which does not.
    """
    from rich.box import Box
    from rich.console import Console
    from rich.table import Table

    # Of rich's eight lines of box characters, those under the header and between sections.
    lines = Box("    \n    \n -- \n    \n -- \n    \n    \n    \n", ascii=True)
    layout = Table(
        box=lines, show_header=bool(header), show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
    )
    for position, kind in enumerate(align):
        layout.add_column(
            header[position] if header else "",
            justify="left" if kind == "<" else "right" if kind == ">" else "center",
            no_wrap=kind != "<",
            overflow="fold",
        )
    for row in rows:
        if row:
            layout.add_row(*row)
        else:
            layout.add_section()

    page = io.StringIO()
    console = Console(
        file=page, width=WIDTH, markup=False, emoji=False, color_system=None, force_jupyter=False
    )
    console.print(layout)
    return "\n".join(line.rstrip() for line in page.getvalue().splitlines())
