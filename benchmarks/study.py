"""The paper's study, as a job, against the release."""

from functools import partial

from benchmarks import released
from benchmarks.jobs import STUDY, run
from benchmarks.measuring import side_by_side
from benchmarks.requests import beside_release


def study_against_release(folder):
    with beside_release(folder, workers=1) as (ours, theirs):
        for service in (ours, theirs):
            service.wait_for_workers(1)
        calls = (partial(run, service, STUDY) for service in (ours, theirs))
        times = side_by_side(*calls, rounds=3, least=0)
    yield released.within("The paper's study on one worker, against the release", *times, 1 / 2)


BENCHMARKS = [study_against_release]
