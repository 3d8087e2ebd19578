"""The result of a comparison, as rows, as text and as a data frame."""

from dataclasses import dataclass
from itertools import chain
from typing import Any

from sav_plugins.comparison import layout
from sav_plugins.comparison.rows import ComparisonRow, attributes_of, frame_of, record_of
from sav_plugins.text import Table, display_names


@dataclass(frozen=True, repr=False)
class Comparison:
    """Several rules on one election, as `compare` returns them. It shows as a table.

    Attributes
    ----------
    rows : tuple of ComparisonRow
        One for each rule, in the order asked for.
    """

    rows: tuple[ComparisonRow, ...]
    _candidates: tuple[Any, ...]
    _names: tuple[str, ...]
    # For each row, the candidates who are only tied. Pickles of format 1 have none.
    _ties: tuple[frozenset[Any], ...] = ()
    # The size that was asked for, if it was one, and what counted as approval. Since format 3.
    _size: int | None = None
    _approving: str = ""

    def to_dataframe(self, exact: bool = True) -> Any:
        """Return the rows as a data frame.

        Parameters
        ----------
        exact : bool
            True gives a column of Python objects for each attribute of `ComparisonRow`. False
            gives numbers that plot and round, in the columns that `study` has.

        Returns
        -------
        pandas.DataFrame
        """
        import pandas

        if exact:
            return pandas.DataFrame(list(map(attributes_of, self.rows)), dtype=object)
        return frame_of(list(map(record_of, self.rows)))

    def _sections(self) -> list[list[Table]]:
        elected = [row for row in self.rows if row.error is None]
        failed = [row for row in self.rows if row.error is not None]
        summary = [layout.figures(elected, self._size)] if elected else []
        if failed:
            summary.append(layout.failures(failed))
        ties = {row.rule: tied for row, tied in zip(self.rows, self._ties, strict=False)}
        grids = layout.grids(elected, ties, display_names(self._candidates, self._names))
        key = layout.key(elected, ties, self._size, self._approving)
        return [summary, *([table] for table in chain(grids, key))]

    def __repr__(self) -> str:
        return "\n\n".join("\n".join(map(Table.text, tables)) for tables in self._sections())

    def _repr_html_(self) -> str:
        return "\n".join(map(Table.html, chain.from_iterable(self._sections())))
