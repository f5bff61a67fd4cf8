"""Read users' files into a project, and report how they were understood."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath

from app.calculation.elevations import with_interpolated
from app.common.errors import InputError, Problem
from app.common.i18n import Fixed, Language, Listing, Text
from app.documents.imports.assumptions import Structures, assume
from app.documents.imports.bundles import bundled
from app.documents.imports.ground import take_ground
from app.documents.imports.kinds import parts_of
from app.documents.imports.maps.network import take_network
from app.documents.imports.reading import File, HaltError, Part, Question, Reading, Stage
from app.model import published
from app.model.editing.document import Document
from app.model.editing.draft import Draft
from app.model.glossary import CHOICES
from app.model.joining import with_joined_lines
from app.model.links import IsolatingValve
from app.model.network import spanning_forest
from app.model.project import Project

__all__ = ["File", "Imported", "Question", "read_files"]

MAX_FILES = 100
_MAX_PIPES = 500_000
_VALVES_UNUSED = Text(
    "Every pipe is taken to be shut off alone, though the files have isolating valves. If those are"
    " all that there are, the water is off far more often."
)


@dataclass(frozen=True)
class Imported:
    """The outcome of an import: the project, and all that the user is asked or told about it.

    `project` is None while there are problems, or questions without an answer.
    """

    project: Project | None
    problems: list[Problem]
    questions: list[Question]
    notes: list[Text]
    left_out: list[Text]
    unused_answers: list[str]

    @property
    def open_questions(self) -> list[Question]:
        """The questions that have neither an answer nor a guess."""
        return [question for question in self.questions if question.answer is None]

    @property
    def assumed(self) -> list[Text]:
        """The descriptions of the failure data that were assumed for the project."""
        return (
            [published.ASSUMPTIONS[kind] for kind in self.project.assumed] if self.project else []
        )

    @property
    def counts(self) -> list[tuple[Text, int | Fixed]]:
        """The labelled totals of the project: pipes, their length, nodes and other elements."""
        if (project := self.project) is None:
            return []
        others = [
            (Text("Sources"), len(project.sources)),
            (Text("Facilities"), len(project.facilities)),
            (Text("Pumps and valves in line"), len(project.links)),
            (Text("Valves"), sum(len(edge.valves) for edge in project.edges)),
            (Text("Districts"), len(project.demand.districts) if project.demand else 0),
        ]
        return [
            (Text("Pipes"), len(project.pipes)),
            (Text("Length, m"), Fixed(sum(pipe.length_m for pipe in project.pipes), 1)),
            (Text("Nodes"), len(project.nodes)),
            *(count for count in others if count[1]),
        ]


def read_files(
    files: Sequence[File],
    answers: Mapping[str, str],
    language: Language,
    *,
    into: Project | None = None,
    max_pipes: int = _MAX_PIPES,
) -> Imported:
    """Read files into a new project, or into a copy of the project `into`.

    The files add to that project, and change the elements that they name. `answers` holds the
    user's replies to the questions of an earlier call.
    """
    reading = Reading(answers, language, Draft(Document.of(into or Project())), max_pipes)
    project = None
    with suppress(HaltError):
        _take(reading, files, into)
        with reading.at(Listing([file.name for file in files])):
            project = _finish(reading, files[0].name)
        reading.halt_if_blocked()
    return Imported(
        project=None if reading.problems else project,
        problems=reading.problems,
        questions=list(reading.questions.values()),
        notes=[*reading.remarks(), *reading.notes],
        left_out=reading.omissions(),
        unused_answers=[
            key for key, value in answers.items() if value and key not in reading.used_answers
        ],
    )


def _take(reading: Reading, files: Sequence[File], into: Project | None) -> None:
    """Split the files into parts, and put the parts into the draft in the order of their stages."""
    if not 0 < len(files) <= MAX_FILES:
        reading.refuse(Text("Choose from 1 to {most} files.", most=MAX_FILES))
        raise HaltError
    parts: list[tuple[object, Part]] = []
    bundles = bundled(reading, files)
    reading.only_file = bundles[0].name if len(bundles) == 1 else None
    for file in bundles:
        with reading.at(file.name):
            parts += [(file.name, part) for part in parts_of(reading, file)]
    reading.halt_if_blocked()
    stages = {part.stage for _, part in parts}
    if into and into.pipes and Stage.PROJECT not in stages:
        _ask_add_or_replace(reading, into)
    all_files = Listing([file.name for file in files])
    parts.append((all_files, Part(Stage.TRACING, partial(take_network, reading))))
    parts.append((all_files, Part(Stage.GROUND, partial(take_ground, reading))))
    for name, part in sorted(parts, key=lambda named: named[1].stage):
        with reading.at(name):
            part.take()
        reading.halt_if_blocked()
    if into and reading.replaces:
        reading.note(
            reading.replaces,
            Text(
                "This is a whole project, and takes the place of all that is here. Undo brings"
                " that back."
            ),
        )


def _ask_add_or_replace(reading: Reading, into: Project) -> None:
    """Ask whether the files add to the present network or replace it; if the latter, clear it."""
    options = {"add": Text("stays, and the files add to it"), "replace": Text("is replaced")}
    if (
        reading.ask("network", "", Text("The project's present network"), options, "add")
        == "replace"
    ):
        sections = ("nodes", "pipes", "links", "sources", "facilities", "patterns", "rules")
        emptied = dict.fromkeys(sections, ()) | dict.fromkeys(("origin", "coordinate_system"))
        reading.draft = Draft(Document.of(into.model_copy(update=emptied)))


def _finish(reading: Reading, first_file: str) -> Project:
    """Ask about the source and the isolation of pipes, name the project, and build it."""
    draft = reading.draft
    if reading.replaces is None or reading.answers.get("source"):
        _choose_sources(reading)
    if reading.replaces is None or reading.has_valve_table or reading.answers.get("isolation"):
        guess = (
            "valves" if reading.has_valve_table else reading.settings.get("isolation", "every_pipe")
        )
        text, options = Text("Isolation of pipes"), dict(CHOICES["isolation"])
        reading.change_settings(isolation=reading.ask("isolation", "", text, options, guess))
    if reading.replaces is None:
        if len(draft.elements) == 1 and not reading.settings.keys() & {"demand", "underlay"}:
            raise InputError(Text("There is nothing in the files to make a project of."))
        if "valve" not in reading.settings and any(
            p.get("valves") for _, p in draft.section("pipes")
        ):
            assume(reading, "valves")
        stem = "".join(filter(str.isprintable, PurePath(first_file).stem)).strip()[:200]
        reading.change_settings(name=reading.settings.get("name") or stem or None)
    reading.check_pipe_limit(len(draft.section("pipes")))
    project = _as_requested(reading, draft.document().project)
    reading.notes += _about_supply(project)
    is_by_guess = "isolation" in reading.questions and not reading.answers.get("isolation")
    has_valves = any(isinstance(link, IsolatingValve) for link in project.links)
    if is_by_guess and has_valves and project.isolation == "every_pipe":
        reading.notes.append(_VALVES_UNUSED)
    return project.model_copy(update={"images": dict(reading.images)})


def _as_requested(reading: Reading, project: Project) -> Project:
    """Interpolate the missing elevations, and join pieces into lines, if the user has asked."""
    for topic, text, wanted, change in (
        (
            "elevations",
            Text("Missing elevations"),
            {"interpolate": Text("are interpolated")},
            lambda p: with_interpolated(p).project,
        ),
        ("pieces", Text("Pieces of one pipe"), {"join": Text("are joined")}, with_joined_lines),
    ):
        options = {"keep": Text("stay as they are"), **wanted}
        if reading.is_told(topic) and reading.ask(topic, "", text, options, "keep") in wanted:
            try:
                project = change(project)
            except InputError as nothing_to_do:
                reading.notes.append(nothing_to_do.problems[0].message)
    return project


def _choose_sources(reading: Reading) -> None:
    nodes = reading.draft.ids("nodes")
    if (reading.draft.section("sources") or not nodes) and not reading.answers.get("source"):
        return
    if node := (reading.ask("source", "", Text("The source is at node"), {}, "") or "").strip():
        if node not in nodes:
            message = Text("The source's node “{node}” is on no pipe.", node=node)
            raise InputError(Problem(message, ("answers", "source")))
        Structures(reading).add_source(node)


def _about_supply(project: Project) -> list[Text]:
    """Return a note if the project has no source, or has nodes that no source reaches."""
    if not project.sources:
        unfinished = Text("There is no source, so the project is unfinished until one is added.")
        return [unfinished] if project.nodes else []
    cut_off = spanning_forest(project, [source.node for source in project.sources]).unreached()
    names = Listing([project.nodes[node].id for node in cut_off])
    return [Text("No source reaches these nodes: {nodes}.", nodes=names)] if cut_off else []
