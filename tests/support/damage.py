"""Seeded damage to a file."""

import os

TRIES = int(os.environ.get("VODOHIN_TEST_TRIES", 120))

_JUNK = [b"", *b'0 - 1e999 1e-320 nan null [] {} "'.split(), b"\n", b" ", b";", b"\t", b","]


def damaged(content, chance):
    if chance.random() < 0.5:  # among the figures, where a change gets furthest
        spots = [at for at, byte in enumerate(content) if byte in b"123456789"]
    else:
        spots = range(len(content))
    at, size = chance.choice(spots), chance.choice([0, 1, 1, 3, 40, len(content)])
    junk = [*_JUNK, b"9" * 400, chance.randbytes(2), content[at // 2 :][:60]]
    return content[:at] + chance.choice(junk) + content[at + size :]
