"""Render one page of a PDF as a PNG. `pictures` runs this module as a subprocess."""

import sys

_LONG_SIDE_PX = 4000


def main(number: int) -> None:
    """Read a PDF from standard input, and write page `number` to standard output as a PNG.

    Pages count from 1. If there is no such page, print the number of pages instead.
    """
    import pypdfium2

    document = pypdfium2.PdfDocument(sys.stdin.buffer.read())
    if not 1 <= number <= len(document):
        print(len(document), end="")
        return
    page = document[number - 1]
    picture = page.render(scale=_LONG_SIDE_PX / max(page.get_size())).to_pil()
    picture.save(sys.stdout.buffer, "PNG", compress_level=1)


if __name__ == "__main__":
    main(int(sys.argv[1]))
