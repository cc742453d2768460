"""Each release's programs keep working, and its stored jobs keep opening."""

import copy
import json
import shutil

import pytest

import pairwise_core
from tests.matrices import DATA
from tests.processes import Service
from tests.release import interface
from tests.release.answers import answer_to, differences
from tests.release.readings import READINGS, comparable, reading_of

RELEASES = sorted((DATA / "releases").iterdir())
ANSWERS = [
    each for release in RELEASES for each in json.loads((release / "answers.json").read_text())
]
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def kept(release, part):
    return json.loads((release / f"{part}.json").read_text())


@pytest.fixture(scope="module")
def present():
    return interface.describe()


@every_release
@pytest.mark.parametrize("part", ["routes", "library", "terminal", "settings"])
def test_the_interface_holds(present, release, part):
    assert list(interface.breaks(kept(release, part), present[part])) == []


@pytest.mark.parametrize(
    ("part", "name", "verb", "fact"),
    [
        ("routes", "POST /indices (analyze)", "takes", "body.method=column_mean"),
        ("routes", "POST /group (analyze_group)", "gives", "answer.disputed.spread"),
        ("library", "analyze", "takes", "labels at 1"),
        ("library", "analyze", "takes", 'method="eigenvector"'),
        ("library", "Analysis", "gives", "weights"),
        ("terminal", "indices", "takes", "--range"),
        ("settings", "environment", "takes", "max_jobs=100"),
    ],
)
def test_a_loss_would_be_noticed(present, part, name, verb, fact):
    released, damaged = kept(RELEASES[0], part), copy.deepcopy(present[part])
    damaged[name][verb].remove(fact)
    damaged[name]["needs"].append("password")
    assert list(interface.breaks(released, damaged)) == [
        f"{name} no longer {verb} {fact}",
        f"{name} now needs password",
    ]
    del damaged[name]
    assert list(interface.breaks(released, damaged)) == [f"{name} is gone"]


ANALYSIS = {"indices": ["lls"], "method": "geometric", "alpha": 0.1, "alpha_beta": (0.1, 0.2)}
ANALYSIS |= {"random_index": 1.5, "threshold": 0.2, "seed": 1}
GROUP = ANALYSIS | {"max_consistency_ratio": 0.3, "priority_mean": "arithmetic"}
READING = {"sheet": None, "range": "A1:C3", "negative_favours": "second", "encoding": "ascii"}
PAIR, FILE = [[1, 3], [None, 1]], b",x,y\nx,1,3\ny,,1"


@pytest.mark.parametrize(
    ("function", "arguments", "options", "shown"),
    [
        ("advise", [PAIR], {"random_index": 1, "threshold": 0.2, "limit": 1}, '"threshold": 0.2'),
        ("analyze_group", [[{"name": "m", "matrix": PAIR}]], GROUP, '"method": "geometric"'),
        (
            "analyze_hierarchy",
            [{"name": "goal", "matrix": PAIR}, ["x", "y"]],
            ANALYSIS | {"mode": "ideal"},
            '"mode": "ideal"',
        ),
        ("analyze_file", [FILE], GROUP | READING, '"method": "geometric"'),
    ],
)
def test_options_that_no_signature_listed_are_still_taken(function, arguments, options, shown):
    assert shown in json.dumps(getattr(pairwise_core, function)(*arguments, **options).to_dict())
    assert pairwise_core.read_judgments(FILE, **READING).values[0, 1] == 3


# Where 5996ddc warned `method_matters` of a harmless drift, by the answer's position. Neither
# matrix has a bridge. In the 7×7 no ratio is over 1.27 times off, and the geometric winner leads
# the eigenvector's by 5%. Member m3's ratios are at most 1.11 times off, with the same winner.
FALSE_ALARMS = {1: [""], 8: ["/results/0/result"], 9: [""]}
FALSE_ALARMS |= {at: ["/members/3/result", ""] for at in (14, 15, 16)}
ANSWERS_5996DDC = kept(DATA / "releases" / "5996ddc", "answers")


@pytest.mark.parametrize("case", ANSWERS, ids=lambda case: case.get("file", case["route"]))
def test_the_answers_hold(service, case):
    places = next((x for at, x in FALSE_ALARMS.items() if case == ANSWERS_5996DDC[at]), [])
    expected = [f"{place}/warnings lost method_matters" for place in places]
    assert list(differences(case["answer"], answer_to(service, case))) == expected


# Tables of 1 and 0, which were refused as holding no ratios.
NOW_WINS = [",x,y,z\nx,0,1,0\ny,0,0,1\nz,1,0,0", ",x,y,z\nx,0,1,0\ny,0,0,1\nz,0,0,0"]
# These were refused as fuzzy numbers.
NOW_TRIPLES = [
    "tests/data/layouts/fuzzy_triples.csv",
    ",x,,,y,,\nx,1,1,1,2,3,4\ny,1/4,1/3,1/2,1,1,1",
]


@pytest.mark.parametrize("case", READINGS, ids=lambda case: case.get("file", "written"))
def test_files_are_read_as_they_were(case):
    if case.get("file", case.get("text")) in NOW_TRIPLES:
        assert reading_of(case)["body"]["matrix"][0][1] == "(2, 3, 4)"
        return
    if case.get("text") in NOW_WINS:
        assert reading_of(case)["kind"] == "wins"
        case = case | {"options": {"kind": "matrix"}}
    assert list(differences(comparable(case["reading"]), comparable(reading_of(case)))) == []


def test_a_changed_answer_would_be_noticed():
    released = next(case["answer"] for case in ANSWERS if case["answer"].get("warnings"))
    changed = copy.deepcopy(released)
    changed["lambda_max"] *= 1 + 1e-6
    changed["ranking"].pop()
    changed["warnings"].clear()
    del changed["verdict"]["status"]
    places = [difference.split()[0] for difference in differences(released, changed)]
    assert sorted(places) == ["/lambda_max", "/ranking", "/verdict/status", "/warnings"]


@pytest.mark.slow
@every_release
def test_a_data_folder_opens_whole(tmp_path, release):
    shutil.copytree(release / "data", tmp_path / "data")
    with Service(tmp_path, workers=1) as service:
        for location, job in kept(release, "jobs").items():
            if job["finished_at"]:
                now = service.job(location)
                assert {field: now[field] for field in job} == job
            else:
                assert 0 < job["progress"] < 1
                again = service.submit(job["parameters"], headers={"Idempotency-Key": "unfinished"})
                assert again == location
                assert service.ended(location)["result"] == service.result(job["parameters"])
            if job["status"] != "cancelled":
                assert service.http.get(f"{location}/result.csv").is_success
                assert service.http.get(f"{location}/plot.svg").is_success
