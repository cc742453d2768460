import { call, post } from "./api.js";
import { byId } from "./dom.js";

const POLL_MS = 300;
let running = null;

async function follow(job) {
  while (["queued", "running"].includes(job.status)) {
    byId("progress").value = job.progress;
    byId("study-status").textContent = job.status === "queued" ? "Waiting for a worker…" : "Running…";
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    job = await (await call(running)).json();
  }
  if (job.status !== "finished") return job.error?.detail ?? "The study was cancelled.";
  // Fetched, not linked, so that the request carries the key.
  byId("plot").src = URL.createObjectURL(await (await call(`${running}/plot.svg`)).blob());
  byId("plot").hidden = false;
  return `The most robust index is ${job.result.ranking[0]}.`;
}

export async function toggleStudy() {
  if (running !== null) {
    if (running) await call(running, "DELETE").catch(() => {}); // The next poll reports a failure.
    return;
  }
  running = "";
  byId("study").textContent = "Cancel the study";
  byId("progress").hidden = false;
  try {
    const job = await post("jobs", { kind: "robustness" });
    running = `jobs/${job.id}`;
    byId("study-status").textContent = await follow(job);
  } catch (problem) {
    byId("study-status").textContent = problem.detail;
  }
  running = null;
  byId("study").textContent = "Run the study";
  byId("progress").hidden = true;
}
