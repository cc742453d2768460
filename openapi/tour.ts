// Uses the client that openapi-generator writes as typescript-fetch. See docs/clients.md.
import { readFileSync } from "node:fs";
import {
  AnalysisApi,
  Configuration,
  DecisionsApi,
  FilesApi,
  JobsApi,
  type Ranked,
} from "./client/index.js";

const configuration = new Configuration({ basePath: process.env.SERVICE_URL });

function show(what: string, { ranking }: { ranking: Ranked[] }) {
  console.log(`${what}: ${ranking[0].label} ${ranking[0].weight.toFixed(2)}`);
}

const indicesInput = { labels: ["tea", "milk"], matrix: [[1, 3], [null, 1]] };
show("matrix", await new AnalysisApi(configuration).analyze({ indicesInput }));

const cost = { name: "cost", weights: { bus: 2, taxi: 18 }, lessIsBetter: true };
const speed = { name: "speed", comparisons: [{ a: "bus", b: "taxi", value: "1/3" }] };
const root = { name: "trip", weights: { cost: 3, speed: 2 }, children: [cost, speed] };
const hierarchyInput = { alternatives: ["bus", "taxi"], root };
show("hierarchy", await new DecisionsApi(configuration).analyzeHierarchy({ hierarchyInput }));

const file = new Blob([readFileSync(process.argv[2], "utf8")]);
show("file", await new FilesApi(configuration).analyzeFile({ file }));

const jobs = new JobsApi(configuration);
let job = await jobs.submitJob({ jobParameters: { kind: "robustness", matrices: 10 } });
while (!job.finishedAt) job = await jobs.getJob({ jobId: job.id, wait: 10 });
if (job.kind === "robustness") console.log(`evaluated: ${job.result?.evaluated}`);
