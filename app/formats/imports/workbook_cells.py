"""Print the sheets of the workbook on standard input as JSON, or exit with `TOO_LARGE`.

A stray cell far from a table makes the reader ask for gigabytes, and it cannot recover from a
refusal. Hence a process of its own, with its memory capped.
"""

import json
import sys
from io import BytesIO

TOO_LARGE = 3
MOST_CELLS = 2_000_000
_MOST_MEMORY = 768 * 2**20


def main() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    workbook = CalamineWorkbook.from_filelike(BytesIO(sys.stdin.buffer.read()))
    sheets, cells = [], 0
    for about in workbook.sheets_metadata:
        rows = None
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            if (cells := cells + (last_row + 1) * (last_column + 1)) > MOST_CELLS:
                sys.exit(TOO_LARGE)
            rows = sheet.to_python(skip_empty_area=False)
        sheets.append((about.name, rows))
    json.dump(sheets, sys.stdout, default=str)


if __name__ == "__main__":
    main()
