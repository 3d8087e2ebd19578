"""Tables with a row for each voter: from cells, by way of headers and columns, to ballots."""

from sav_adapters.files.tables.delimited import read_delimited as read_delimited
from sav_adapters.files.tables.workbooks import read_workbook as read_workbook
