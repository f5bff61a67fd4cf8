"""Which of a file's failures a log already has.

Equal rows within one file are separate failures, so rows are paired off one to one. A pair may
differ by what one of the two leaves empty, since a later export often says more.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from app.model.failures import Failure, material_key

_MOST_COMPARED = 50  # at one moment; beyond that only equal rows pair off, to stay linear


@dataclass
class Matched:
    """`completed` has the fields that known failures lack and the file gives, by number."""

    new: list[Failure] = field(default_factory=list)
    known: int = 0
    completed: dict[int, Mapping[str, object]] = field(default_factory=dict)

    def pair(self, number: int, old: Failure, failure: Failure) -> None:
        self.known += 1
        pairs = zip(Failure._fields, old, failure, strict=True)
        if added := {name: now for name, was, now in pairs if was is None and now is not None}:
            self.completed[number] = added


def match(logged: Mapping[int, Failure], incoming: Iterable[Failure]) -> Matched:
    if not logged:
        return Matched([*incoming])
    matched, unmatched = Matched(), [*incoming]
    free = dict(reversed([*logged.items()]))
    for identity in (_whole, _identity):
        alike: defaultdict[Hashable, list[int]] = defaultdict(list)
        for number, old in free.items():
            alike[identity(old)].append(number)
        pending, unmatched = unmatched, []
        for failure in pending:
            if numbers := alike.get(identity(failure)):
                matched.pair(number := numbers.pop(), free.pop(number), failure)
            else:
                unmatched.append(failure)

    at_moment: defaultdict[datetime, list[int]] = defaultdict(list)
    for number, old in free.items():
        at_moment[old.failed_at].append(number)
    for failure in unmatched:
        numbers = at_moment[failure.failed_at]
        near = (n for n in numbers[:_MOST_COMPARED] if _may_be_one(free[n], failure))
        if (found := next(near, None)) is None:
            matched.new.append(failure)
        else:
            numbers.remove(found)
            matched.pair(found, free[found], failure)
    return matched


def _whole(failure: Failure) -> Failure:
    return failure


def _identity(failure: Failure) -> tuple[object, ...]:
    material, place = material_key(failure.material), (failure.place or "").casefold()
    return failure.failed_at, failure.kind, material or None, failure.diameter_mm, place or None


def _may_be_one(old: Failure, failure: Failure) -> bool:
    pairs = zip(_identity(old), _identity(failure), strict=True)
    return all(was is None or now is None or was == now for was, now in pairs)
