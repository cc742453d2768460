"""Every result can be shown: in a line, a notebook, a frame, a plot and a file."""

import sys
from dataclasses import dataclass
from functools import cache

import numpy as np
import pytest
from pytest import approx

from pairwise_core import (
    Judgments,
    PairwiseError,
    analyze,
    analyze_many,
    analyze_request,
    read_file,
    simulate,
)
from pairwise_core.base import Notice, Pair, Result
from pairwise_core.operations import OPERATIONS
from pairwise_core.reports import view_of
from pairwise_core.reports._views.base import View
from pairwise_core.simulations import KINDS
from tests.matrices import ROOT
from tests.reported import CIRCULAR, CONSISTENT, HOSTILE, PLAIN, Page, bodies

MATRIX = {"labels": HOSTILE, "matrix": CIRCULAR}
REQUESTS = bodies(HOSTILE) | {
    "/advice": MATRIX,
    "/completion": MATRIX,
    "/questionnaire": {"labels": HOSTILE, "questions": 4},
    "/wins": {
        "labels": HOSTILE,
        "matrix": (np.arange(len(HOSTILE) ** 2) % 7).reshape(len(HOSTILE), -1),
    },
    "/indices/batch": {"items": [MATRIX, {"matrix": 7}]},
}
SIMULATIONS = {
    "robustness": {"size": 4, "matrices": 2, "disturbances": [2], "indices": ["lls", "saaty_ci"]},
    "random_index": MATRIX | {"samples": 100, "indices": []},
    "rank_stability": MATRIX | {"samples": 100},
    "exact_indices": MATRIX,
}
OTHERS = {
    "judgments": lambda: Judgments.from_matrix(CIRCULAR, HOSTILE),
    "many": lambda: analyze_many([CIRCULAR, CONSISTENT] * 20, HOSTILE),
    "reading": lambda: read_file(ROOT / "examples" / "suppliers.xlsx"),
}
NAMES = [*OPERATIONS, *KINDS, *OTHERS]
NO_PICTURE = {"/advice", "/questionnaire", "/indices/batch", "reading"}


@cache
def result_of(name):
    if name in OPERATIONS:
        return analyze_request(name, REQUESTS[name])
    return simulate(name, **SIMULATIONS[name]) if name in KINDS else OTHERS[name]()


@pytest.mark.parametrize("name", NAMES)
def test_a_line_a_notebook_view_and_a_frame(name):
    result = result_of(name)
    assert type(view_of(result)) is not View
    assert repr(result).startswith(f"<{type(result).__name__}: ")
    assert len(repr(result)) < 200 and repr(result).isprintable()
    page = Page(result._repr_html_())
    assert "thead" in page.tags and not {"script", "r", "t"} & set(page.tags)
    assert len(result.to_frame())
    for table in view_of(result).tables():
        assert len(result.to_frame(table.name)) == len(table.rows)


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.parametrize("name", sorted(set(NAMES) - NO_PICTURE))
@pytest.mark.slow
def test_plots_show_in_a_notebook(name):
    """A label that was taken for mathematics would fail to draw."""
    assert result_of(name).plot()._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", sorted(NO_PICTURE))
def test_a_result_without_a_picture_says_so(name):
    with pytest.raises(TypeError, match="has no picture"):
        result_of(name).plot()


def test_a_notebook_never_folds_a_warning_away():
    unfolded = result_of("/group")._repr_html_().partition("<details>")[0]
    assert "1 of 4 members" in unfolded and "Left out for faulty" in unfolded


def test_a_plot_draws_the_weights_under_distinct_names():
    labels = [f"A very long name that all four of them share, {label}" for label in PLAIN]
    (axes,) = analyze(CONSISTENT, labels).plot().axes
    assert [bar.get_width() for bar in axes.patches] == approx([8 / 15, 4 / 15, 2 / 15, 1 / 15])
    assert [tick.get_text().split("…")[1] for tick in axes.get_yticklabels()] == PLAIN


def test_frames_are_indexed_by_name_and_keep_every_digit():
    frame = analyze(CONSISTENT, ["weight", "rank", "label", "=x"]).to_frame()
    assert frame["weight"].to_dict() == approx(
        {"weight": 8 / 15, "rank": 4 / 15, "label": 2 / 15, "=x": 1 / 15}, rel=1e-12
    )
    members = result_of("/group").to_frame("members")
    assert list(members["verdict"]) == ["acceptable", "inconsistent", "undetermined", "unusable"]
    assert members.loc[HOSTILE[0], HOSTILE].tolist() == approx([8 / 15, 4 / 15, 2 / 15, 1 / 15])
    nodes = analyze_request("/hierarchy", bodies(PLAIN)["/hierarchy"]).to_frame("nodes")
    assert nodes.loc["bike > train", ["local_weight", "global_weight"]].tolist() == approx(
        [0.75, 0.05]
    )


def test_the_frame_of_judgments_reads_back():
    judgments = Judgments.from_matrix(CIRCULAR, PLAIN)
    assert analyze(judgments.to_frame()).weights == analyze(judgments).weights


def test_an_unknown_table_or_format_lists_the_choices(tmp_path):
    with pytest.raises(ValueError, match="'ranking', 'priorities', 'indices'"):
        result_of("/indices").to_frame("members")
    with pytest.raises(PairwiseError, match="xlsx, csv, html or svg"):
        result_of("/indices").save(tmp_path / "report.pdf")
    assert not list(tmp_path.iterdir())


def test_without_pandas_the_error_says_what_to_do(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        result_of("/indices").to_frame()


def test_a_new_type_of_result_gets_a_plain_view():
    @dataclass(slots=True)
    class Novel(Result):
        score: float
        samples: list[float]
        notices: list[Notice]

    novel = Novel(0.5, [0.25] * 1000, [Notice("odd", "<b>Odd.</b>")])
    assert repr(novel).startswith("Novel(score=0.5, samples=[0.25,") and len(repr(novel)) < 200
    assert novel.to_frame().to_dict("records") == [
        {"code": "odd", "message": "<b>Odd.</b>", "level": "note", "choices": None}
    ]
    assert {"Score", "score"} & set(Page(novel._repr_html_()).texts)
    assert repr(Pair("x", "y")) == "Pair(a='x', b='y')"


def test_a_line_does_not_read_as_an_all_clear():
    thin = [("oak", "ash", 2), ("ash", "elm", 4), ("oak", "elm", 3), ("yew", "oak", 1.05)]
    line = repr(analyze(thin, indices=[]))
    assert line.startswith("<Analysis: warns method_matters, pattern_matters; oak ")
    assert "warns" not in repr(analyze(thin, indices=[], method="auto", random_index="pattern"))

    def group(*members):
        return repr(analyze_request("/group", {"members": members, "indices": []}))

    assert "but their pool is" in group([("a", "b", 5)], [("b", "c", 5)], [("c", "a", 5)])
    assert "warns low_consensus" in group([("a", "b", 9)], [("b", "a", 9)])
    assert "warns members_unusable" in group([("a", "b", 9)], [("a", "b", -1)])
