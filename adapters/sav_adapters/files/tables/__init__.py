"""Tables with a row for each voter. `ballots.py` lists the steps from cells to an election."""

from sav_adapters.files.tables.delimited import read_delimited as read_delimited
from sav_adapters.files.tables.workbooks import read_workbook as read_workbook
