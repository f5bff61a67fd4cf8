"""Write what comes before the calculations: the assignment, the symbols and the introduction."""

from collections.abc import Sequence

from app.common.i18n import Listing, Text
from app.documents.reports.composer import Composer
from app.documents.reports.subject import Subject


def write_assignment(out: Composer, subject: Subject) -> None:
    """Write the teacher's text as it was typed."""
    for line in (subject.assignment or "").splitlines():
        out.paragraph(line.strip())


def write_symbols(out: Composer, subject: Subject) -> None:
    """List the symbols that the tables use. Those of a formula are explained below it."""
    design = subject.analysis.design
    symbols = [
        Text("T — mean time between failures, h"),
        Text("T<sub>B</sub> — mean time to restore, h"),
        Text("ω — failure rate, 1/h; ω<sub>0</sub> — that of a kilometre of pipe, 1/(km·h)"),
        Text("K<sub>A</sub>, K<sub>U</sub> — the shares of time with and without water"),
        (subject.analysis.textbook or subject.analysis.circuits)
        and Text("P(t) — the chance of no failure within the time t"),
        subject.analysis.textbook
        and subject.serves_fires
        and Text("K<sub>OA</sub> — the chance of having water through a fire"),
        Text("L — length, m; D — diameter, mm"),
        design.flows and Text("v — velocity, m/s; 1000i — loss of head in a kilometre, m"),
    ]
    for symbol in filter(None, symbols):
        out.paragraph(symbol)


def write_introduction(out: Composer, subject: Subject, parts: Sequence[Text]) -> None:
    """Write the note's purpose, and what its numbered sections are about."""
    out.paragraph(
        Text(
            "This note assesses the reliability of the water supply system “{name}”: how often the"
            " water will be off, and for how long.",
            name=subject.name,
        ),
        Text("The first is measured by the mean time between failures T."),
        Text("The second is measured by the mean time to restore T<sub>B</sub>."),
    )
    titles = map(out.language.plain, parts)
    topics = [title[0].lower() + title[1:] if title[1] != "-" else title for title in titles]
    out.paragraph(
        topics and Text("It covers: {topics}.", topics=Listing(topics, "; ", limit=len(topics))),
        Text("The conclusions state each check, including those that were not made."),
    )
    out.paragraph(
        subject.project.note and Text("The project's note: {note}", note=subject.project.note)
    )
