"""Print plain tables in a terminal."""

from collections.abc import Sequence

from app.common.i18n import Language


def print_table(
    headings: Sequence[object], rows: Sequence[Sequence[object]], language: Language
) -> None:
    """Print a table with the first column aligned left and the others right.

    Nothing is wrapped or cut.
    """
    lines = [
        ["—" if cell is None else language.plain(cell) for cell in row] for row in (headings, *rows)
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["─" * width for width in widths])
    for first, *others in lines:
        cells = (cell.rjust(width) for cell, width in zip(others, widths[1:], strict=True))
        print(first.ljust(widths[0]), *cells, sep="  ")
    print()
