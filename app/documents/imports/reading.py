"""One import while it is under way: the draft, the questions put, and what is to be said."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from enum import IntEnum, auto
from typing import NamedTuple

from app.common.errors import InputError, Problem
from app.common.i18n import Language, Listing, Text
from app.documents.tables.cells import not_one_of
from app.model.checks import MAX_PROBLEMS
from app.model.editing.document import SETTINGS, Data, Document
from app.model.editing.draft import Draft
from app.model.project import Project

Options = Mapping[str, object]  # each answer with its name

MAX_QUESTIONS = 400


class File(NamedTuple):
    name: str
    content: bytes


class Stage(IntEnum):
    """The order in which the parts of all files are taken, whatever order they came in."""

    PROJECT = auto()
    NETWORK = auto()
    NODES = auto()
    DRAWING = auto()
    PIPES = auto()
    DETAILS = auto()


class Part(NamedTuple):
    stage: Stage
    take: Callable[[], None]


@dataclass(frozen=True)
class Question:
    """Something that the user may settle, or must if there is no `guess`. No options: any text."""

    topic: str
    subject: str
    text: Text
    options: Options
    guess: str | None
    given: str | None

    @property
    def key(self) -> str:
        return f"{self.topic}:{self.subject}" if self.subject else self.topic

    @property
    def name(self) -> str:
        """A column's subject is its file, its table and its heading."""
        return self.subject.split("/", 2)[-1] if self.topic == "column" else self.subject

    @property
    def place(self) -> str:
        """The file or the table that it is about. A material or a layer is the same in all."""
        return "" if self.topic in ("material", "layer") else self.subject.partition("/")[0]

    @property
    def located_text(self) -> Text:
        return at_place(self.place, self.text) if self.place else self.text

    @property
    def answer(self) -> str | None:
        return self.guess if self.given is None else self.given


class HaltError(Exception):
    """The reading cannot go on. Its problems and open questions say why."""


@dataclass
class Inquiry:
    """`answers` go by a question's key. For every file at once, they go by its topic alone, or by
    its topic and a column's heading.
    """

    answers: Mapping[str, str]
    language: Language
    _: KW_ONLY
    only_file: str | None = None  # whose name need not be repeated
    place: object = ""  # where in the files it is
    questions: dict[str, Question] = field(default_factory=dict)
    used_answers: set[str | None] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    _omissions: dict[tuple[object, Text], list[object]] = field(default_factory=dict)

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
        """The user's answer, or else the guess. With neither, `settle` will halt the reading."""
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

    def insist(
        self, topic: str, subject: str, text: Text, options: Options, guess: str | None
    ) -> str:
        """Ask something without which nothing more can be read."""
        if (answer := self.ask(topic, subject, text, options, guess)) is None:
            raise HaltError
        return answer

    def refuse(self, cause: Text, place: object = None) -> None:
        self.problems.append(Problem(cause if place is None else at_place(place, cause)))
        if len(self.problems) >= MAX_PROBLEMS:
            raise HaltError

    @contextmanager
    def at(self, place: object) -> Iterator[None]:
        """Note what is wrong at a place in a file, and go on to the next."""
        self.place = place
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self.refuse(problem.message, place)

    def settle(self) -> None:
        if self.problems or any(q.answer is None for q in self.questions.values()):
            raise HaltError

    def note(self, place: object, text: Text) -> None:
        self.notes.append(self._placed(place, text))

    def leave_out(self, place: object, what: Text, item: object) -> None:
        """Like things are gathered into one sentence, whose `{items}` they fill."""
        self._omissions.setdefault((place, what), []).append(item)

    def omissions(self) -> list[Text]:
        return [
            self._placed(place, Text(what.template, items=Listing(items)))
            for (place, what), items in self._omissions.items()
        ]

    def _placed(self, place: object, text: Text) -> Text:
        return text if place == self.only_file else at_place(place, text)


@dataclass
class Reading(Inquiry):
    """The files of a network go into a draft."""

    draft: Draft
    most_pipes: int
    replaces: str | None = None  # the file that is a whole project
    listed_in: dict[object, str] = field(default_factory=dict)  # the table that has each pipe
    has_valve_table: bool = False
    images: Mapping[str, str] = field(default_factory=dict)

    def start_from(self, project: Project, file: str) -> None:
        if self.replaces is not None:
            message = Text(
                "{one} is a whole project too. Open them one at a time.", one=self.replaces
            )
            raise InputError(message)
        self.draft, self.images, self.replaces = Draft(Document.of(project)), project.images, file

    @property
    def settings(self) -> Data:
        return self.draft.elements[SETTINGS]

    def change_settings(self, **fields: object) -> None:
        self.draft.put(SETTINGS, self.settings | fields)

    def require_room(self, pipes: int) -> None:
        if pipes > self.most_pipes:
            raise InputError(
                Text(
                    "There are more than {most} pipes, which is the limit.",
                    most=float(self.most_pipes),
                )
            )


def at_place(place: object, text: Text) -> Text:
    return Text("{place}: {text}", place=place, text=text)


def at_row(place: object, number: int) -> Text:
    return Text("{place}, row {number}", place=place, number=number)
