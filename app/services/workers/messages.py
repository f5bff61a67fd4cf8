"""Pass calls and their outcomes between the server and a worker, as pickles on a pipe."""

import pickle
from collections.abc import Sequence
from typing import IO, Any, Literal

from pydantic import BaseModel

Kind = Literal["progress", "result", "refusal", "out_of_memory", "fault"]


def send(pipe: IO[bytes], message: object, known: Sequence[object] = ()) -> None:
    """Write one message. Models among `known`, which the reader has too, are sent by position.

    A result refers to its project, and the server would otherwise get a second copy of it.
    """
    positions = {id(item): at for at, item in enumerate(known) if isinstance(item, BaseModel)}

    class Pickler(pickle.Pickler):
        def persistent_id(self, item: object) -> int | None:
            return positions.get(id(item))

    (Pickler if positions else pickle.Pickler)(pipe, pickle.HIGHEST_PROTOCOL).dump(message)
    pipe.flush()


def receive(pipe: IO[bytes], known: Sequence[object] = ()) -> Any:
    """Read one message, or raise `EOFError` or `pickle.UnpicklingError` if its writer is gone."""

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, position: int) -> object:
            return known[position]

    return Unpickler(pipe).load()
