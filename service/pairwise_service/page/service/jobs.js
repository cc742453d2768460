// Long simulations, which the service runs as jobs.

import { redraw } from "../state/store.js";
import { cancel, fetchJson, pause } from "./api.js";

const POLL_SECONDS = 0.4;
const UNDER_WAY = ["submitting", "queued", "running"];

/** One job. Its `status`, `progress`, `result` and `problem` follow the service's. */
export class Job {
  status = "submitting";
  progress = 0;

  /** `finish(path)` may fetch more before the job counts as finished. */
  constructor(parameters, finish = async () => {}) {
    this.#follow(parameters, finish)
      .catch((problem) => Object.assign(this, { status: "failed", problem }))
      .then(redraw);
    redraw();
  }

  get isUnderWay() {
    return UNDER_WAY.includes(this.status);
  }

  cancel() {
    if (this.isUnderWay) this.unwanted = true;
  }

  async #follow(parameters, finish) {
    let job = await fetchJson("jobs", JSON.stringify(parameters));
    const path = `jobs/${job.id}`;
    while (UNDER_WAY.includes(job.status)) {
      Object.assign(this, { status: job.status, progress: job.progress });
      redraw();
      if (this.unwanted) await cancel(path);
      // A timer beside the wait keeps the pace, should a proxy or the service answer at once.
      [job] = await Promise.all([fetchJson(`${path}?wait=${POLL_SECONDS}`), pause(0.1)]);
    }
    if (job.status === "finished") await finish(path);
    Object.assign(this, { status: job.status, result: job.result, problem: job.error });
  }
}
