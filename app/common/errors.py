"""Define the errors with which Vodohin refuses a request. Each carries a translatable cause."""

from dataclasses import dataclass

from app.common.i18n import ENGLISH, Text

Location = tuple[str | int, ...]


@dataclass(frozen=True)
class Problem:
    """A message that says what is wrong, with its location: a project file path or a form field."""

    message: Text
    location: Location = ()


class RefusalError(Exception):
    """The base of errors that the user can put right, as opposed to faults of the program."""

    def __init__(self, *problems: Problem | Text) -> None:
        self.problems = tuple(p if isinstance(p, Problem) else Problem(p) for p in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return " ".join(ENGLISH.plain(problem.message) for problem in self.problems)


class InputError(RefusalError):
    """A file, a value or a network cannot be accepted or calculated."""


class MissingInputError(InputError):
    """One step of a calculation lacks its input. The steps before it still stand."""


class ConflictError(RefusalError):
    """Someone else changed the same thing first."""


class NotSignedInError(RefusalError):
    """The request has no signed-in user."""


class ForbiddenError(RefusalError):
    """The user may see the thing, but not do this to it."""


class NotFoundError(RefusalError):
    """There is no such thing, or the user may not learn that there is."""


class ThrottledError(RefusalError):
    """Too many attempts were made in too short a time."""


class StoppedError(RefusalError):
    """A calculation was stopped before its end, so nothing is known of its result."""


class FaultError(StoppedError):
    """A calculation ended in a fault of the program, which has been logged."""


NOT_FOUND = Text("There is no such page, or you have no access to it.")
SIGN_IN = Text("You are not signed in.")
