"""Write the sample report to which the README links."""

from pathlib import Path

from app.examples import EXAMPLES
from app.i18n import UKRAINIAN
from tests.support.documents import report

if __name__ == "__main__":
    sample = report(EXAMPLES["groundwater"].project(UKRAINIAN), "pdf", UKRAINIAN)
    (Path(__file__).parents[2] / "docs" / "sample-report.pdf").write_bytes(sample)
