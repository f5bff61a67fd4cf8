"""Write the sample report to which the README links."""

from pathlib import Path

from app.common.i18n import UKRAINIAN
from app.model.examples import EXAMPLES
from tests.support.documents import report

if __name__ == "__main__":
    sample = report(EXAMPLES["groundwater"].project(UKRAINIAN), "pdf", UKRAINIAN)
    (Path(__file__).parents[3] / "docs" / "sample-report.pdf").write_bytes(sample)
