"""Whatever a route offers, the terminal offers too."""

import json

import pytest
import typer

from pairwise_core import __version__
from pairwise_core.file_operations import ANY_OPTIONS, report_file
from pairwise_core.operations import OPERATIONS
from pairwise_core.simulations import KINDS
from pairwise_service import cli
from pairwise_service.http.app import create_app
from pairwise_service.settings import Settings
from tests.reported import CIRCULAR

COMMANDS = {
    "/indices": ["indices", "report"],
    "/indices/batch": ["batch"],
    "/advice": ["advice"],
    "/completion": ["completion"],
    "/questionnaire": ["questionnaire"],
    "/group": ["indices", "report"],
    "/hierarchy": ["indices", "report"],
    "/best-worst": ["indices", "report"],
    "/wins": ["wins", "report"],
    "/wins/file": ["wins", "report"],
    "/read": ["read"],
    "/inspect": ["inspect"],
    "/indices/file": ["indices", "report"],
    "/group/file": ["indices", "report"],
    "/hierarchy/file": ["indices", "report"],
    "/report": ["report"],
    "/template": ["template"],
}
# Written out here, so that an option which is wrongly taken for data is noticed.
IN_THE_FILE = {"labels", "matrix", "comparisons", "members", "items", "alternatives", "root"}
IN_THE_FILE |= {"best", "worst", "best_to_others", "others_to_worst", "results"}


def lacking(names, *words):
    command = typer.main.get_command(cli.app)
    for word in words:
        command = command.get_command(None, word)
    flags = {flag for parameter in command.params for flag in parameter.opts}
    return {"--" + name.replace("_", "-") for name in set(names) - IN_THE_FILE} - flags


def test_every_option_of_a_route_is_a_flag():
    spec = create_app(Settings()).openapi()
    posts = {path: each["post"] for path, each in spec["paths"].items() if "post" in each}
    assert set(posts) == {*COMMANDS, "/jobs"}
    for route, commands in COMMANDS.items():
        names = [
            each["name"] for each in posts[route].get("parameters", []) if each["in"] == "query"
        ]
        names += OPERATIONS[route].input.model_fields if route in OPERATIONS else []
        for command in commands:
            assert not lacking(names, command)
    assert not lacking(spec["components"]["schemas"]["TemplateInput"]["properties"], "template")
    assert lacking(["offset"], "report") == {"--offset"}


@pytest.mark.parametrize("kind", KINDS)
def test_every_parameter_of_a_job_is_a_flag(kind):
    assert not lacking(KINDS[kind].parameters_type.model_fields.keys() - {"kind"}, "simulate", kind)


def test_the_library_takes_every_option_too():
    assert report_file.__kwdefaults__.keys() == {*ANY_OPTIONS, "limits"}


def test_numbers_words_and_lists(pairwise):
    def answer(*flags):
        matrix = json.dumps(CIRCULAR)
        return json.loads(pairwise("indices", "-", "--json", *flags, input=matrix).stdout)

    assert answer("--random-index", "0.5")["verdict"]["random_index"] == 0.5
    assert answer("--random-index", "saaty1980")["verdict"]["random_index"] == pytest.approx(0.6)
    assert list(answer("--indices", "lls, oliva")["indices"]) == ["lls", "oliva"]
    assert list(answer("--indices", "lls", "--indices", "oliva")["indices"]) == ["lls", "oliva"]
    assert answer("--indices", "")["indices"] == {}
    indices = answer("--alpha-beta", "1,0")["indices"]
    assert indices["cycle_alpha_beta"] == indices["koczkodaj"]


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--random-index", "high"], "positive number"),
        (["--alpha-beta", "x,y"], "alpha_beta"),
        (["--indices", "lsl"], "Did you mean lls?"),
        (["--threshold", "-1"], "threshold: "),
    ],
)
def test_a_bad_value_is_named(pairwise, flags, said):
    assert said in pairwise("report", "-", *flags, input=json.dumps(CIRCULAR), status=1).stderr


def test_version(pairwise):
    assert pairwise("--version").stdout == f"pairwise {__version__}\n"
