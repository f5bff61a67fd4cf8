"""Define a check: one thing that a design has to do, and whether it does."""

from typing import Literal, NamedTuple

from app.common.i18n import Listing, Text

CheckId = Literal["reliability", "heads", "supply", "storage", "fire", "blackouts"]
State = Literal["met", "failed", "not_checked"]

NAMES: dict[CheckId, Text] = {
    "reliability": Text("reliability"),
    "heads": Text("heads"),
    "supply": Text("supply of water"),
    "storage": Text("storage"),
    "fire": Text("fire"),
    "blackouts": Text("blackouts"),
}
STATES: dict[State, Text] = {
    "met": Text("met"),
    "failed": Text("not met"),
    "not_checked": Text("not checked"),
}


class Check(NamedTuple):
    """The outcome of a check, why it is so, and the project's page on which to see or mend it.

    A check that is met `has_remarks` if its message tells of something that may yet spoil it.
    """

    id: CheckId
    state: State
    message: Listing
    page: str
    has_remarks: bool = False

    @property
    def name(self) -> Text:
        return NAMES[self.id]


def check(check_id: CheckId, state: State, page: str, *sentences: object) -> Check:
    """Make a check whose message is these sentences, leaving out those that are empty."""
    said = [sentence for sentence in sentences if sentence]
    return Check(check_id, state, Listing(said, " ", len(said)), page)


def with_remarks(made: Check, *remarks: object) -> Check:
    """Add to a check's message those of some remarks that are not empty."""
    said = check(made.id, made.state, made.page, made.message, *remarks)
    return said._replace(has_remarks=made.state == "met") if any(remarks) else made
