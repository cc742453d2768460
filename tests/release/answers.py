"""A sample of requests, and what it means for their answers to stay the same."""

import math

from tests.matrices import DATA, PUBLISHED, ROOT, as_comparisons, as_rows, random_matrix

# Sentences may be improved. Programs go by codes and numbers.
WORDING = {"message", "detail", "reason", "repair_message", "use", "cost", "formula"}


def sample_requests():
    complete, gaps = as_rows(random_matrix(5)), as_rows(random_matrix(7, 9, seed=1, noise=0.9))
    labels = [f"a{at + 1}" for at in range(5)]
    members = [
        {"name": f"m{at}", "weight": at + 1, "matrix": as_rows(random_matrix(5, at, at, 0.3 * at))}
        for at in range(4)
    ]
    members += [{"name": "silent"}, {"name": "part", "comparisons": [_pair("a1", "a2", 4)]}]
    leader = {key: PUBLISHED["wikipedia_leader"][key] for key in ("alternatives", "root")}
    mixed = {
        "name": "goal",
        "weights": {"cost": 2, "feel": 3},
        "children": [
            {"name": "cost", "weights": [5, 3, 8, 2, 9], "less_is_better": True},
            {"name": "feel", "members": members[:3]},
        ],
    }
    tuned = {"method": "geometric", "random_index": "saaty1980", "threshold": 0.2, "alpha": 0.2}
    bodies = [
        ("/indices", {"matrix": complete}),
        ("/indices", {"matrix": gaps}),
        ("/indices", {"matrix": gaps, **tuned}),
        ("/indices", {"comparisons": as_comparisons(random_matrix(30, 400)), "random_index": 0.1}),
        ("/indices", {"matrix": [[1, "0,5", 0], ["2", 1, "1:3"], ["?", 3.02, ""]]}),
        ("/indices", {"matrix": [[1, 3], [3, 1]]}),
        ("/indices", {"labels": ["x", "y", "z"], "comparisons": [_pair("x", "y", 2)]}),
        ("/indices", {"matrix": complete, "metod": "geometric"}),
        ("/indices/batch", {"items": [{"matrix": gaps, "indices": ["oliva"]}, {"matrix": 7}]}),
        ("/advice", {"matrix": gaps, "threshold": 5}),
        ("/advice", {"labels": labels}),
        ("/completion", {"matrix": gaps}),
        ("/completion", {"matrix": gaps, "method": "eigenvalue"}),
        ("/questionnaire", {"labels": labels, "questions": 7}),
        ("/group", {"labels": labels, "members": members, "indices": ["gci_2"]}),
        ("/group", {"members": members, "indices": [], "max_consistency_ratio": 0.1}),
        ("/group", {"members": members, "indices": [], "priority_mean": "arithmetic"}),
        ("/hierarchy", leader),
        ("/hierarchy", {"alternatives": labels, "root": mixed, "mode": "ideal"}),
        ("/indices/file", {"matrix": complete, "method": "column_mean", "indices": []}),
        ("/group/file", {"members": members[:2], "indices": []}),
        ("/jobs", {"kind": "exact_indices", "matrix": as_rows(random_matrix(12, 20))}),
    ]
    requests = [{"route": route, "body": body} for route, body in bodies]
    for path in sorted((DATA / "files").iterdir()):
        route = "/group/file" if path.name.startswith("survey") else "/indices/file"
        requests.append({"route": f"{route}?indices=lls", "file": str(path.relative_to(ROOT))})
    return requests


def _pair(a, b, value):
    return {"a": a, "b": b, "value": value}


def answer_to(service, request):
    if request["route"] == "/jobs":
        return service.result(request["body"])
    if "file" in request:
        content = (ROOT / request["file"]).read_bytes()
        return service.http.post(request["route"], content=content).json()
    return service.http.post(request["route"], json=request["body"]).json()


def differences(released, present, path=""):
    """Where `present` does not hold what `released` did. It may have more fields and warnings."""
    if path.endswith("/warnings"):
        for code in {each["code"] for each in released} - {each["code"] for each in present}:
            yield f"{path} lost {code}"
    elif isinstance(released, dict) and isinstance(present, dict):
        for key, value in released.items():
            if key not in present:
                yield f"{path}/{key} is gone"
            elif key not in WORDING:
                yield from differences(value, present[key], f"{path}/{key}")
    elif isinstance(released, list) and isinstance(present, list) and len(released) == len(present):
        for at, pair in enumerate(zip(released, present, strict=True)):
            yield from differences(*pair, f"{path}/{at}")
    elif not _same(released, present):
        yield f"{path} was {released!r}, and is {present!r}"


def _same(released, present):
    if isinstance(released, float) and isinstance(present, float):
        return math.isclose(released, present, rel_tol=1e-8, abs_tol=1e-11)
    return released == present
