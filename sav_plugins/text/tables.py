"""Tables at 80 columns or in HTML, in which users' text is never taken for markup."""

import html
import io
from collections.abc import Sequence
from typing import Literal, NamedTuple

WIDTH = 80
_SIDES: dict[str, Literal["left", "right", "center"]] = {"<": "left", ">": "right", "^": "center"}


def paragraph(text: str) -> str:
    """Wrap printable text."""
    return Table([[text]], "<").text()


class Table(NamedTuple):
    """Printable cells; an empty row draws a line.

    `align` has a character for each column: "<" is text, which wraps, and ">" or "^" is a
    figure or a mark, which does not.
    """

    rows: Sequence[Sequence[str]]
    align: str
    header: Sequence[str] = ()

    def text(self) -> str:
        """Lay it out as plain text."""
        from rich import box, console, table

        # Of rich's eight lines of box characters, those under the header and between sections.
        lines = box.Box("    \n    \n -- \n    \n -- \n    \n    \n    \n", ascii=True)
        layout = table.Table(
            box=lines,
            show_header=bool(self.header),
            show_edge=False,
            pad_edge=False,
            padding=(0, 1, 0, 0),
        )
        for position, kind in enumerate(self.align):
            title = self.header[position] if self.header else ""
            layout.add_column(title, justify=_SIDES[kind], no_wrap=kind != "<", overflow="fold")
        for row in self.rows:
            if row:
                layout.add_row(*row)
            else:
                layout.add_section()

        page = io.StringIO()
        console.Console(
            file=page,
            width=WIDTH,
            markup=False,
            emoji=False,
            color_system=None,
            force_jupyter=False,
        ).print(layout)
        return "\n".join(line.rstrip() for line in page.getvalue().splitlines())

    def html(self) -> str:
        """Lay it out for a notebook. The classes keep MathJax off any dollar signs."""
        head = f"<thead>{self._html_row('th', self.header)}</thead>" if self.header else ""
        body = "".join(self._html_row("td", row) for row in self.rows if row)
        return f'<table class="tex2jax_ignore mathjax_ignore">{head}<tbody>{body}</tbody></table>'

    def _html_row(self, tag: str, row: Sequence[str]) -> str:
        styles = (f"text-align: {_SIDES[kind]}; white-space: pre-wrap" for kind in self.align)
        cells = (
            f'<{tag} style="{style}">{html.escape(cell)}</{tag}>'
            for style, cell in zip(styles, row, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"
