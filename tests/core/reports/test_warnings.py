"""Doubts stand above the ranking with their choices, notes below it, and each is shown once."""

import json
import re
import shlex
from dataclasses import replace

import pytest

from pairwise_core import Judgments, analyze, analyze_many, analyze_request, report_file, simulate
from pairwise_core.base import Choice, Notice
from pairwise_core.base._results import _DOUBTS
from pairwise_core.reports import choice_line, view_of
from tests.matrices import ROOT
from tests.reported import CONSISTENT, HOSTILE, PLAIN, Page, bodies, rows_of

SHORT = json.dumps({"scale": {"Ann's $HOME": 1, "x" * 150: 2}})
LONG = json.dumps({"scale": list(range(1, 200))})
CHOICES = [
    Choice("People", {"kind": "group", "recipe": LONG}),
    Choice("Ratios", {"recipe": SHORT}),
    Choice(HOSTILE[0], {"recipe": LONG}),
]
OF_THE_FILE = [
    Notice("first", "These may be positions.", "doubt", CHOICES),
    Notice("second", "A title was skipped."),
    Notice("third", "Sides may be swapped.", "doubt", [Choice("Swap", {"recipe": LONG})]),
]
THIN = [("oak", "ash", 2), ("ash", "elm", 4), ("oak", "elm", 3), ("yew", "oak", 1.05)]
PLACES = ["terminal", "summary", "notebook", "html", "xlsx", "csv"]


def doubted(body):
    """A report whose file was read with `OF_THE_FILE`."""
    report = report_file(body)
    report.reading.warnings[:0] = OF_THE_FILE
    report.result.warnings[:0] = OF_THE_FILE
    return report


@pytest.fixture
def text_in(capsys):
    def text(place, result):
        if place == "notebook":
            return " ".join(Page(result._repr_html_()).texts)
        if place in ("terminal", "summary"):
            view = view_of(result)
            (view.print if place == "terminal" else view.print_summary)()
            return " ".join(capsys.readouterr().out.split())
        return " ".join(str(cell) for row in rows_of(result.render(place), place) for cell in row)

    return text


def test_a_level_follows_from_the_code_unless_a_doubt_is_stated():
    assert Notice("method_matters", "").level == "doubt"
    assert Notice("methods_disagree", "").level == "note"
    assert Notice("methods_disagree", "", "doubt").level == "doubt"


def test_the_manual_lists_the_doubts():
    table = (ROOT / "docs/errors.md").read_text().split("| Doubts |")[1].split("\n\n")[0]
    assert set(re.findall(r"`(\w+)`", table)) == _DOUBTS


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("route", list(bodies(PLAIN)))
def test_doubts_stand_above_the_ranking_and_notes_below(text_in, route, place):
    report = doubted(bodies(PLAIN)[route])
    text = text_in(place, report)
    ranking = re.search(r"Weights \(|Ranking", text).start()
    for warning in view_of(report).all_warnings():
        assert text.count(warning.message) == 1, warning.code
        assert (text.index(warning.message) < ranking) == (warning.level == "doubt")
    assert all(choice.label in text[:ranking] for choice in CHOICES)
    assert LONG[:30] not in text
    assert ("see `pairwise read`" in text) == (place in ("html", "xlsx", "csv"))


def test_the_terminal_numbers_choices_through_all_doubts_and_never_wraps_one(capsys):
    report = doubted({"matrix": CONSISTENT})
    for shown in (report, report.reading):
        view_of(shown).print()
        assert [x.strip() for x in capsys.readouterr().out.splitlines() if ": add " in x] == [
            "People: add --kind group",
            f"Ratios: add --recipe {shlex.quote(SHORT)}",
            f"{HOSTILE[0]}: add --choose 3",
            "Swap: add --choose 4",
        ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"negative_favours": "first"}, ["--negative-favours", "first"]),
        ({"sheet": "Ann's; ls", "recipe": SHORT}, ["--sheet", "Ann's; ls"]),
        ({"recipe": SHORT}, ["--recipe", SHORT]),
        ({"recipe": '{"names": {"two  spaces": ""}}'}, ["--choose", "7"]),
        ({"sheet": "\x1b[2J"}, ["--choose", "7"]),
    ],
)
def test_a_choices_flags_survive_a_shell(options, words):
    label, _, flags = choice_line(Choice("This\x1b", options), 7).partition(": add ")
    assert (label, shlex.split(flags)) == ("This\ufffd", words)


def test_a_doubt_takes_the_green_from_the_headline_and_leads_the_line():
    def headline(report):
        return re.search(r'<p class="(\w+)"', report.render("html").decode())[1]

    assert headline(report_file({"matrix": CONSISTENT})) == "acceptable"
    report = doubted({"matrix": CONSISTENT})
    assert headline(report) == "undetermined"
    assert repr(report).startswith("<Report: warns first, third; a1 0.533")
    assert "script" not in Page(report.render("html").decode()).tags


@pytest.mark.slow
def test_a_plot_names_the_doubts():
    title = analyze(THIN, indices=[]).plot().get_suptitle()
    assert title.startswith("In doubt: method_matters, pattern_matters. ")


def test_a_doubt_that_the_headline_tells_is_not_repeated(text_in):
    group = analyze_request("/group", {"members": [[("a", "b", 9)], [("b", "a", 9)]]})
    text = text_in("html", group)
    assert text.count("Consensus is low") == 1 and "Doubts" not in text


def test_every_kind_of_ranking_has_its_doubts_first(text_in):
    matrix = Judgments.from_comparisons(THIN).to_matrix()
    items = [{"matrix": CONSISTENT}, {"matrix": matrix}, {"matrix": 7}, {"matrix": matrix}]
    batch = text_in("terminal", analyze_request("/indices/batch", {"items": items}))
    assert batch.startswith("Doubts Item 1: With pairs missing") and "Also in item 3." in batch
    many = analyze_many([CONSISTENT, matrix])
    assert text_in("terminal", many).startswith("Doubts In 1 of 2")
    chances = simulate("rank_stability", matrix=CONSISTENT, samples=100)
    assert text_in("terminal", chances).startswith("Doubts The judgments are perfectly")


def test_a_warning_of_both_the_file_and_the_result_is_shown_once(capsys):
    result = analyze(THIN, indices=[])
    replace(view_of(result), file_warnings=result.warnings).print()
    assert capsys.readouterr().out.count("With pairs missing") == 1
