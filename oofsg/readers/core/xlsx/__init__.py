"""Private. The parts of an Excel workbook, streamed.

openpyxl holds all shared texts, and something for every row, even when it only reads. Nor does it
show merged cells or unsaved formulas then. So we parse the XML, and ask it only about dates.
"""
