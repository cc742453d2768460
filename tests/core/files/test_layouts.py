import json

import pytest
from pytest import approx

from pairwise_core import PairwiseError, analyze_file, analyze_request, read_file
from tests.matrices import DATA

FILES = json.loads((DATA / "layouts.json").read_text())["files"]


def test_every_file_has_its_expected_reading():
    assert {path.name for path in (DATA / "layouts").iterdir()} == set(FILES)


@pytest.mark.parametrize("name", [name for name in FILES if "weights" in FILES[name]])
def test_the_file_and_its_request_give_the_weights(name):
    case, path = FILES[name], DATA / "layouts" / name
    options = case.get("options", {})
    reading, result = read_file(path, **options), analyze_file(path, **options)
    expected = approx(dict(zip(case["labels"], case["weights"], strict=True)), abs=1e-5)
    assert (reading.kind, result.weights) == (case["kind"], expected)
    sent = json.loads(reading.to_json())
    assert analyze_request(sent["route"], sent["body"]).weights == expected
    if "members" in case:
        assert [member.counted for member in result.members] == [True] * case["members"]
    if "criteria" in case:
        root = result.nodes[0]
        weights = dict(zip(root.labels, root.priorities, strict=True))
        assert weights == approx(case["criteria"], abs=1e-5)


@pytest.mark.parametrize("reader", [read_file, analyze_file])
@pytest.mark.parametrize("name", [name for name in FILES if "refuse" in FILES[name]])
def test_a_refusal_describes_the_file(name, reader):
    with pytest.raises(PairwiseError, match=FILES[name]["refuse"]["says"]) as caught:
        reader(DATA / "layouts" / name)
    assert caught.value.code == FILES[name]["refuse"]["code"]
