"""Private. Streams the XML parts of an Excel workbook.

Even in its read-only mode, openpyxl holds all shared texts in memory, and something for every row.
In that mode it also hides merged cells and formulas without a saved result. So we parse the XML
ourselves, and use openpyxl only for dates.
"""
