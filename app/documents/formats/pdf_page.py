"""Draw one page of the PDF on standard input as a PNG; or print how many pages there are."""

import sys

_LONG_SIDE_PX = 4000


def main(number: int) -> None:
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
