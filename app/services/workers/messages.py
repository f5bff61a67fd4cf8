"""Pass calls and their outcomes between the server and a worker, as pickles on a pipe."""

import pickle
import threading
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


class Packed:
    """A model that is pickled already, and is unpickled as that model.

    Pickling a large project takes the interpreter from the requests. So it is done once for all of
    its tasks, and for one project at a time.
    """

    _lock = threading.Lock()
    _last: tuple[BaseModel, bytes] | None = None

    def __init__(self, model: BaseModel) -> None:
        with self._lock:
            if Packed._last is None or Packed._last[0] is not model:
                Packed._last = model, pickle.dumps(model, pickle.HIGHEST_PROTOCOL)
            self._content = Packed._last[1]

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (self._content,)


def receive(pipe: IO[bytes], known: Sequence[object] = ()) -> Any:
    """Read one message, or raise `EOFError` or `pickle.UnpicklingError` if its writer is gone."""

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, position: int) -> object:
            return known[position]

    return Unpickler(pipe).load()
