// Uses the types that openapi-typescript generates from the spec. See docs/clients.md.
import createClient from "openapi-fetch";
import type { paths } from "./schema.js";

const client = createClient<paths>({
  baseUrl: process.env.SERVICE_URL ?? "http://127.0.0.1:8000",
  headers: { Authorization: `Bearer ${process.env.SERVICE_KEY ?? "unused"}` },
});

const { data: analysis } = await client.POST("/indices", {
  body: { labels: ["tea", "milk"], matrix: [[1, 3], [null, 1]] },
});
console.log(`winner: ${analysis?.ranking[0].label} ${analysis?.ranking[0].weight.toFixed(2)}`);

const { error: problem } = await client.POST("/indices", { body: { matrix: [[1, -3], [null, 1]] } });
console.log(`refused: ${problem?.status} ${problem?.code} ${problem?.errors[0].pointer}`);

let { data: job } = await client.POST("/jobs", { body: { kind: "robustness", matrices: 10 } });
while (job?.status === "queued" || job?.status === "running") {
  await new Promise((resolve) => setTimeout(resolve, 200));
  ({ data: job } = await client.GET("/jobs/{job_id}", { params: { path: { job_id: job.id } } }));
}
// `kind` narrows the type of `result`.
if (job?.kind === "robustness") console.log(`evaluated: ${job.result?.evaluated}`);
