// Kułakowski and Talaga's study of the indices: a `robustness` job.

import { h } from "../dom.js";
import { fetchFile } from "../service/api.js";
import { indexGlossary } from "../service/findings.js";
import { Job } from "../service/jobs.js";
import { actions, button, hint, jobProgress, quoted, scroller } from "./controls.js";

let job = null;
let plotAddress = null;

function start() {
  // The plot is fetched, not linked, so that the request carries the key.
  job = new Job({ kind: "robustness" }, async (path) => {
    const plot = await fetchFile(`${path}/plot.svg`);
    if (plotAddress) URL.revokeObjectURL(plotAddress);
    plotAddress = URL.createObjectURL(plot);
  });
}

function outcome({ status, result, problem }) {
  if (status !== "finished") return problem?.detail ?? "The study was cancelled.";
  const [name] = result.ranking;
  const title = indexGlossary().get(name)?.title;
  return `The most robust index is ${title ? `${quoted(title)}, or ` : ""}${name}.`;
}

export function studyCard() {
  const isUnderWay = job?.isUnderWay;
  const alt = "How far each index moves as comparisons go missing";
  return h(
    "section",
    { "aria-labelledby": "study-title" },
    h("h2", { id: "study-title" }, "Which index holds up when pairs are missing?"),
    hint("Repeat Kułakowski and Talaga’s study, on 480,000 random matrices."),
    actions(
      isUnderWay
        ? button("Cancel the study", () => job.cancel(), { id: "study" })
        : button("Run the study", start, { id: "study" }),
      h(
        "div.actions",
        { id: "study-status", role: "status" },
        job && (isUnderWay ? jobProgress(job, "the study") : outcome(job)),
      ),
    ),
    job?.status === "finished" &&
      scroller("The study’s plot", h("img", { id: "plot", src: plotAddress, alt })),
  );
}
