"""Numbers, names and tables as text. Knows no election."""

from sav_plugins.text.names import (
    display_names as display_names,
    listed as listed,
    nearest as nearest,
    printable as printable,
    shortened as shortened,
)
from sav_plugins.text.numbers import (
    brief as brief,
    column as column,
    counted as counted,
    exact as exact,
    float_share as float_share,
    percent as percent,
    rounded as rounded,
)
from sav_plugins.text.tables import (
    Table as Table,
    page_width as page_width,
    paragraph as paragraph,
)
