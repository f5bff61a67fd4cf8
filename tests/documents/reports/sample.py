"""Write the sample documents to which the README links."""

from pathlib import Path

from app.calculation.advice.advice import Goal, advise
from app.common.i18n import UKRAINIAN
from app.model.examples import EXAMPLES
from tests.documents.reports.test_sheets import drawn
from tests.support.documents import report

if __name__ == "__main__":
    textbook, village = (
        EXAMPLES[key].project(UKRAINIAN) for key in ("groundwater", "ringed-village")
    )
    samples = {
        "report": report(textbook, "pdf", UKRAINIAN, kind="student"),
        "engineers-note": report(village, "pdf", UKRAINIAN, kind="engineer"),
        "summary": report(
            village, "pdf", UKRAINIAN, kind="summary", advice=advise(village, Goal())
        ),
        "drawings": drawn(village, "pdf", UKRAINIAN),
    }
    for name, content in samples.items():
        (Path(__file__).parents[3] / "docs" / f"sample-{name}.pdf").write_bytes(content)
