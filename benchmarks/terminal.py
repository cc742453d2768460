"""`pairwise report` on small files, as a whole process with no kernel compiled yet."""

from benchmarks.first_answer import beside_ahpy
from benchmarks.measuring import Row, duration
from tests.matrices import ROOT
from tests.processes import PAIRWISE

_LIMIT = 1.5


def first_report(folder):
    examples = ROOT / "examples"
    *ours, theirs = beside_ahpy(
        [PAIRWISE, "report", examples / "flat.csv"],
        [PAIRWISE, "report", examples / "housing_survey.csv", "-o", folder / "survey.html"],
        [PAIRWISE, "report", examples / "suppliers.xlsx", "-o", folder / "decision.xlsx"],
    )
    ratios = [cost.seconds / theirs.seconds for cost in ours]
    yield Row(
        "`pairwise report` just after installing, against that AHPy script: a matrix as text, "
        "a survey of 30 as HTML, a hierarchy as xlsx",
        f"{', '.join(f'{ratio:.2f}' for ratio in ratios)} of its time ({duration(theirs.seconds)})",
        f"under {_LIMIT}",
        max(ratios) < _LIMIT,
    )


BENCHMARKS = [first_report]
