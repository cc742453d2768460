"""Uses the client that openapi-generator writes for Python. See docs/clients.md."""

import os
import sys

import openapi_client as api

client = api.ApiClient(api.Configuration(os.environ.get("SERVICE_URL")))


def show(what, result):
    print(f"{what}: {result.ranking[0].label} {result.ranking[0].weight:.2f}")


matrix = [[api.Cell(1), api.Cell(3)], [None, api.Cell(1)]]
judgments = api.IndicesInput(labels=["tea", "milk"], matrix=matrix)
show("matrix", api.AnalysisApi(client).analyze(judgments))

cost = api.NodeInput(name="cost", weights={"bus": 2, "taxi": 18}, less_is_better=True)
slower = api.Comparison(a="bus", b="taxi", value=api.Cell("1/3"))
speed = api.NodeInput(name="speed", comparisons=[slower])
trip = api.NodeInput(name="trip", weights={"cost": 3, "speed": 2}, children=[cost, speed])
decision = api.HierarchyInput(alternatives=["bus", "taxi"], root=trip)
show("hierarchy", api.DecisionsApi(client).analyze_hierarchy(decision))

show("file", api.FilesApi(client).analyze_file(file=sys.argv[1]))

jobs = api.JobsApi(client)
study = api.JobParameters(api.RobustnessParameters(kind="robustness", matrices=10))
job = jobs.submit_job(study).actual_instance
while job.finished_at is None:
    job = jobs.get_job(job.id, wait=10).actual_instance
print(f"evaluated: {job.result.evaluated}")
