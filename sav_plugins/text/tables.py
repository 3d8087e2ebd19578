"""Tables as text or in HTML, in which users' text is never taken for markup."""

import html
import io
import shutil
import sys
from collections.abc import Sequence
from typing import Literal, NamedTuple

_PAGE = 80  # columns, unless a terminal shows the output
_NARROWEST = 12  # text is not wrapped to less, or it could not be read
_SIDES: dict[str, Literal["left", "right", "center"]] = {"<": "left", ">": "right", "^": "center"}


def page_width() -> int:
    """Return the columns that a table may take."""
    is_terminal = sys.stdout is not None and sys.stdout.isatty()
    return (
        max(shutil.get_terminal_size((_PAGE, 0)).columns, 2 * _NARROWEST) if is_terminal else _PAGE
    )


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
        """Lay it out as plain text. Columns that do not fit go into a further table below."""
        from rich.cells import cell_len

        width, lines = page_width(), [self.header, *self.rows]
        needs = [
            max((cell_len(line[i]) for line in lines if line), default=0)
            for i in range(len(self.align))
        ]
        needs = [
            min(n, _NARROWEST) if kind == "<" else n
            for n, kind in zip(needs, self.align, strict=True)
        ]
        groups = [[0]]
        for position in range(1, len(needs)):
            if (
                len(groups[-1]) > 1
                and sum(needs[i] + 2 for i in groups[-1]) + needs[position] > width
            ):
                groups.append([0])
            groups[-1].append(position)
        return "\n\n".join(self._laid_out(group, width) for group in groups)

    def _laid_out(self, positions: list[int], width: int) -> str:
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
        for position in positions:
            title, kind = self.header[position] if self.header else "", self.align[position]
            layout.add_column(title, justify=_SIDES[kind], no_wrap=kind != "<", overflow="fold")
        for row in self.rows:
            if row:
                layout.add_row(*(row[position] for position in positions))
            else:
                layout.add_section()

        page = io.StringIO()
        console.Console(
            file=page,
            width=width,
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
