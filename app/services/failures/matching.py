"""Find which of a file's failures a log already has.

Equal rows within one file are separate failures, so rows are paired off one to one. A pair may
differ by what one of the two leaves empty, since a later export often says more.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, time

from app.model.failures import Failure, material_key

# A row is compared loosely with at most this many logged failures of its day, to keep the time
# linear. Beyond that, only equal rows pair off.
_MAX_COMPARED = 50


@dataclass
class Matched:
    """The result of matching a file's failures with a log's: the new ones and the known ones.

    `completed` has the fields that known failures lack and the file gives, by failure number.
    """

    new: list[Failure] = field(default_factory=list)
    known: int = 0
    similar: int = 0  # new, though the log has another on that day at that location
    completed: dict[int, Mapping[str, object]] = field(default_factory=dict)

    def pair(self, number: int, old: Failure, failure: Failure) -> None:
        """Count `failure` as the logged failure `old`, and note the empty fields that it fills."""
        self.known += 1
        pairs = zip(Failure._fields, old, failure, strict=True)
        if added := {name: now for name, was, now in pairs if was is None and now is not None}:
            self.completed[number] = added


def match(logged: Mapping[int, Failure], incoming: Iterable[Failure]) -> Matched:
    """Pair incoming failures with logged ones, and report the rest as new.

    Equal rows pair first, then rows with the same `_identity`, and last rows of the same day whose
    identities differ only where one is empty.
    """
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

    on_day: defaultdict[date, list[int]] = defaultdict(list)
    for number, old in free.items():
        on_day[old.failed_at.date()].append(number)
    for failure in unmatched:
        numbers = on_day[failure.failed_at.date()]
        near = (n for n in numbers[:_MAX_COMPARED] if _may_be_one(free[n], failure))
        if (found := next(near, None)) is None:
            matched.new.append(failure)
            locations = (_location_key(free[n]) for n in numbers[:_MAX_COMPARED])
            matched.similar += bool(failure.place) and _location_key(failure) in locations
        else:
            numbers.remove(found)
            matched.pair(found, free[found], failure)
    return matched


def _whole(failure: Failure) -> Failure:
    return failure


def _identity(failure: Failure) -> tuple[object, ...]:
    """Return the fields that tell failures apart, with None for those that are not given."""
    day, clock = failure.failed_at.date(), failure.failed_at.time()
    material = material_key(failure.material) or None
    return (
        day,
        clock if clock != time() else None,
        failure.kind,
        material,
        failure.diameter_mm,
        _location_key(failure),
    )


def _location_key(failure: Failure) -> str | None:
    """Return the words of a failure's location, without letter case or punctuation."""
    return " ".join(re.findall(r"\w+", (failure.place or "").casefold())) or None


def _may_be_one(old: Failure, failure: Failure) -> bool:
    pairs = zip(_identity(old), _identity(failure), strict=True)
    return all(was is None or now is None or was == now for was, now in pairs)
