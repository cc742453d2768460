"""Uses the client that `openapi-python-client` generates from the spec. See docs/clients.md."""

import os
import time

from pairwise_indices_client import AuthenticatedClient
from pairwise_indices_client.api.analysis import analyze
from pairwise_indices_client.api.jobs import get_job, submit_job
from pairwise_indices_client.models import (
    Analysis,
    IndicesInput,
    JobStatus,
    Problem,
    RobustnessParameters,
    RobustnessResult,
)

client = AuthenticatedClient(
    base_url=os.environ.get("SERVICE_URL", "http://127.0.0.1:8000"),
    token=os.environ.get("SERVICE_KEY", "unused"),
)

judgments = IndicesInput(labels=["tea", "milk"], matrix=[[1, 3], [None, 1]])
analysis = analyze.sync(client=client, body=judgments)
assert isinstance(analysis, Analysis)
print(f"winner: {analysis.ranking[0].label} {analysis.ranking[0].weight:.2f}")

problem = analyze.sync(client=client, body=IndicesInput(matrix=[[1, -3], [None, 1]]))
assert isinstance(problem, Problem)
print(f"refused: {problem.status} {problem.code} {problem.errors[0].pointer}")

job = submit_job.sync(client=client, body=RobustnessParameters(kind="robustness", matrices=10))
while job.status in (JobStatus.QUEUED, JobStatus.RUNNING):
    time.sleep(0.2)
    job = get_job.sync(job.id, client=client)
assert isinstance(job.result, RobustnessResult)
print(f"evaluated: {job.result.evaluated}")
