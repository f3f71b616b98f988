"""Workbooks written as raw XML, for forms that openpyxl does not write."""

import zipfile

_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
# LibreOffice gives every row all of these.
_ROW = 'customFormat="false" ht="12.8" hidden="false" customHeight="false" outlineLevel="0"'


def _relations(**targets):
    listed = (
        f'<Relationship Id="{kind}" Type="{_KINDS}/{kind}" Target="{target}"/>'
        for kind, target in targets.items()
    )
    return f"<Relationships>{''.join(listed)}</Relationships>"


def write_workbook(path, rows, texts=()):
    """`rows` holds the XML within each row, and `texts` that within each shared text."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("_rels/.rels", _relations(officeDocument="xl/workbook.xml"))
        sheets = '<sheets><sheet name="one" r:id="worksheet"/></sheets>'
        book.writestr("xl/workbook.xml", f'<workbook xmlns:r="{_KINDS}">{sheets}</workbook>')
        parts = _relations(worksheet="worksheets/sheet1.xml", sharedStrings="/xl/texts.xml")
        book.writestr("xl/_rels/workbook.xml.rels", parts)
        book.writestr("xl/texts.xml", f"<sst>{''.join(f'<si>{each}</si>' for each in texts)}</sst>")
        with book.open("xl/worksheets/sheet1.xml", "w") as sheet:
            sheet.write(b"<worksheet><sheetData>")
            for number, row in enumerate(rows, 1):
                sheet.write(f'<row r="{number}" {_ROW}>{row}</row>'.encode())
            sheet.write(b"</sheetData></worksheet>")
    return path
