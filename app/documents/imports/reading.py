"""Hold the state of an import under way: its draft, questions, problems and notes."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from enum import IntEnum, auto
from typing import NamedTuple

from app.calculation.elevations import Surface
from app.common.errors import InputError, Location, Problem
from app.common.i18n import Language, Listing, Text
from app.documents.imports.maps.features import Shape
from app.documents.tables.cells import not_one_of
from app.model.checks import MAX_PROBLEMS
from app.model.editing.document import SETTINGS, Data, Document
from app.model.editing.draft import Draft
from app.model.project import Project

Options = Mapping[str, object]  # each possible answer with its label
_Groups = dict[tuple[object, Text], list[object]]  # items by their location and their sentence

MAX_QUESTIONS = 1000


class File(NamedTuple):
    """A file to import, with the contents of those that belong `beside` it by their endings."""

    name: str
    content: bytes
    beside: Mapping[str, bytes] = {}


class Stage(IntEnum):
    """The order in which the parts of all files are taken, whatever order they came in."""

    PROJECT = auto()
    NETWORK = auto()
    NODES = auto()
    DRAWING = auto()
    TRACING = auto()
    PIPES = auto()
    DETAILS = auto()
    GROUND = auto()


class Part(NamedTuple):
    """A piece of a file, such as one table. Calling `take` puts it into the draft."""

    stage: Stage
    take: Callable[[], None]


@dataclass(frozen=True)
class Question:
    """A choice in an import that the user may make, or must make if there is no `guess`.

    `given` is the user's answer. With no `options`, any text is accepted.
    """

    topic: str
    subject: str
    text: Text
    options: Options
    guess: str | None
    given: str | None

    @property
    def key(self) -> str:
        """The key of this question's answer: `topic:subject`, or the topic alone."""
        return f"{self.topic}:{self.subject}" if self.subject else self.topic

    @property
    def name(self) -> str:
        """The subject, or for a column just its heading, without its file and kind of table."""
        return self.subject.split("/", 2)[-1] if self.topic == "column" else self.subject

    @property
    def location(self) -> str:
        """The file or table that the question is about.

        It is empty for a material or a layer, which means the same in all files.
        """
        return (
            "" if self.topic in ("material", "layer", "points") else self.subject.partition("/")[0]
        )

    @property
    def located_text(self) -> Text:
        """The question's text, after the name of its file or table if it has one."""
        return at_location(self.location, self.text) if self.location else self.text

    @property
    def answer(self) -> str | None:
        """The user's answer, or else the guess; None if there is neither."""
        return self.guess if self.given is None else self.given


class HaltError(Exception):
    """The signal that an import cannot go on. Its problems and open questions say why."""


@dataclass
class Inquiry:
    """The questions, problems and notes that are gathered while files are read.

    `answers` are looked up by a question's key. An answer for every file at once is keyed by the
    topic alone, or by the topic and a column's heading.
    """

    answers: Mapping[str, str]
    language: Language
    _: KW_ONLY
    only_file: str | None = None  # the name of a lone file, which notes need not repeat
    location: object = ""  # the file, row or feature that is being read
    questions: dict[str, Question] = field(default_factory=dict)
    used_answers: set[str | None] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    _omissions: _Groups = field(default_factory=dict)
    _remarks: _Groups = field(default_factory=dict)

    def ask(
        self,
        topic: str,
        subject: str,
        text: Text,
        options: Options,
        guess: str | None,
        *,
        by_topic: bool = True,
    ) -> str | None:
        """Record a question, and return the user's answer or else the guess.

        With neither, return None; `halt_if_blocked` then halts the import. `by_topic` allows one
        answer to serve all the questions of the topic.
        """
        question = Question(topic, subject, text, options, guess, None)
        if question.key in self.questions:
            return self.questions[question.key].answer
        if len(self.questions) >= MAX_QUESTIONS:
            self.refuse(Text("The files have too many different columns, layers or materials."))
            raise HaltError
        names = (question.key, f"{topic}:{question.name}", topic if by_topic else "")
        answered = next((name for name in names if self.answers.get(name)), None)
        self.used_answers.add(answered)
        given = answered and self.answers[answered]
        if given and options and given not in options:
            self.refuse(not_one_of(given, options), question.located_text)
            given = None
        question = self.questions[question.key] = Question(
            topic, subject, text, options, guess, given
        )
        return question.answer

    def ask_or_halt(
        self, topic: str, subject: str, text: Text, options: Options, guess: str | None
    ) -> str:
        """Ask a question, and halt the import at once if it has neither an answer nor a guess."""
        if (answer := self.ask(topic, subject, text, options, guess)) is None:
            raise HaltError
        return answer

    def is_told(self, topic: str) -> bool:
        """Whether the user has given any answer on a topic."""
        return any(
            key.partition(":")[0] == topic and answer for key, answer in self.answers.items()
        )

    def refuse(self, cause: Text, location: object = None, settled_by: Location = ()) -> None:
        """Record a problem. The import goes on until there are `MAX_PROBLEMS` of them.

        If another answer may settle it, `settled_by` is "answers" and that question's key.
        """
        message = cause if location is None else at_location(location, cause)
        self.problems.append(Problem(message, settled_by))
        if len(self.problems) >= MAX_PROBLEMS:
            raise HaltError

    @contextmanager
    def at(self, location: object) -> Iterator[None]:
        """Record an `InputError` raised in the block as problems at this location, and go on."""
        self.location = location
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                is_open = problem.location[:1] == ("answers",)
                self.refuse(problem.message, location, problem.location if is_open else ())

    def halt_if_blocked(self) -> None:
        """Raise `HaltError` if there is a problem or an unanswered question."""
        if self.problems or any(q.answer is None for q in self.questions.values()):
            raise HaltError

    def note(self, location: object, text: Text) -> None:
        """Record a remark for the user, which does not stop the import."""
        self.notes.append(self._located(location, text))

    def leave_out(self, location: object, what: Text, item: object) -> None:
        """Record an item that is not imported. Items with the same `what` fill its `{items}`."""
        self._omissions.setdefault((location, what), []).append(item)

    def remark(self, location: object, what: Text, item: object) -> None:
        """Record an item that is imported, but that the user should look at."""
        self._remarks.setdefault((location, what), []).append(item)

    def omissions(self) -> list[Text]:
        """Return one sentence for each group of items that were left out."""
        return self._sentences(self._omissions)

    def remarks(self) -> list[Text]:
        """Return one sentence for each group of items that were remarked on."""
        return self._sentences(self._remarks)

    def _sentences(self, groups: _Groups) -> list[Text]:
        return [
            self._located(location, Text(what.template, items=Listing(items)))
            for (location, what), items in groups.items()
        ]

    def _located(self, location: object, text: Text) -> Text:
        return text if location == self.only_file else at_location(location, text)


@dataclass
class Reading(Inquiry):
    """The state of a network's import: an inquiry, and the draft that the files go into."""

    draft: Draft
    max_pipes: int
    replaces: str | None = None  # the file that is a whole project
    listed_in: dict[object, str] = field(default_factory=dict)  # the table that has each pipe
    has_valve_table: bool = False
    images: Mapping[str, str] = field(default_factory=dict)
    shapes: list[Shape] = field(default_factory=list)  # of all the maps and drawings
    surfaces: list[Surface] = field(default_factory=list)  # of the ground

    def start_from(self, project: Project, file: str) -> None:
        """Replace the draft with a whole project from a file. Only one file may do this."""
        if self.replaces is not None:
            message = Text(
                "{one} is a whole project too. Open them one at a time.", one=self.replaces
            )
            raise InputError(message)
        self.draft, self.images, self.replaces = Draft(Document.of(project)), project.images, file

    @property
    def settings(self) -> Data:
        """The draft's project-wide settings."""
        return self.draft.elements[SETTINGS]

    def change_settings(self, **fields: object) -> None:
        self.draft.put(SETTINGS, self.settings | fields)

    def check_pipe_limit(self, pipes: int) -> None:
        """Raise `InputError` if this number of pipes is over the limit."""
        if pipes > self.max_pipes:
            raise InputError(
                Text(
                    "There are more than {most} pipes, which is the limit.",
                    most=float(self.max_pipes),
                )
            )


def at_location(location: object, text: Text) -> Text:
    """Prefix a message with the location that it is about, such as a file or a row."""
    return Text("{place}: {text}", place=location, text=text)


def at_row(location: object, number: int) -> Text:
    """Return the location of a row, as in “pipes.csv, row 7”."""
    return Text("{place}, row {number}", place=location, number=number)
