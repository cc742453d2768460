// The chance of each rank, had the answers erred differently: a `rank_stability` job.

import { focusSoon, h } from "../dom.js";
import { percent } from "../model/numbers.js";
import { chancesRequest } from "../model/requests.js";
import { Job } from "../service/jobs.js";
import { on, work } from "../state/store.js";
import { actions, button, doubtNotices, hint, jobProgress, notice, table } from "./controls.js";

const MOST_SHOWN = 8;
/** The standard deviation of an answer's logarithm, where the answers cannot show it. */
const ASSUMED_NOISE = 0.3;
const OWN_DOUBTS = ["no_noise", "people_held_fixed", "few_people", "draws_unlinked"];
let run = null;

// Chances belong to the model that they were asked for.
on("change", () => {
  if (!run || run.model === work.model) return;
  run.job.cancel();
  run = null;
});

/** Members are drawn anew wherever there are enough of them for the lead to rest on. */
function start({ labels, lead }, extra) {
  const people = lead?.chance && lead.basis !== "answers" && { vary: "people" };
  const request = { ...chancesRequest(work.model, labels), ...people, ...extra };
  run = { model: work.model, job: new Job(request) };
}

/** A simulation cannot show that something is certain or impossible, so it rounds to neither. */
function chanceText(chance) {
  if (chance < 0.005) return "<1%";
  return chance >= 0.995 ? ">99%" : percent(chance, 0);
}

function chanceTable({ alternatives, noise, noise_estimated, samples, people, warnings }) {
  const best = alternatives.toSorted((a, b) => b.weight - a.weight).slice(0, MOST_SHOWN);
  const cell = (chance) =>
    h("span.chance", { style: { "--chance": percent(chance * 0.4) } }, chanceText(chance));
  const rows = best.map(({ label, rank_probabilities }) => [
    label,
    ...rank_probabilities.slice(0, best.length).map(cell),
  ]);
  const origin = noise_estimated ? "as their contradictions suggest" : "as assumed";
  const errors = `the answers erred by about ${percent(Math.expm1(noise), 0)}, ${origin}`;
  const varied = people ? `${people} people were drawn anew from the members` : errors;
  return [
    doubtNotices(warnings.filter(({ code }) => OWN_DOUBTS.includes(code))),
    table("chances", "The chance of each rank", ["Rank", ...best.map((_, at) => at + 1)], rows),
    hint(
      `From ${samples.toLocaleString("en")} trials in which ${varied}.`,
      best.length < alternatives.length && ` The best ${best.length} are shown.`,
    ),
  ];
}

function outcome({ result, problem }, analysis) {
  const estimate = result?.noise_estimated ? result.noise : null;
  const assume = () => {
    start(analysis, { noise: ASSUMED_NOISE });
    focusSoon("run-chances");
  };
  const offer = actions(button("Assume errors of about a third", assume, { class: "small" }));
  if (problem?.code === "noise_required" || (estimate !== null && estimate < 1e-6)) {
    const text = "No answer contradicts another, so they cannot show how large their errors are.";
    return notice("plain", null, h("p", null, text), offer);
  }
  if (problem) return notice("bad", null, problem.detail);
  // People who answer by rule contradict themselves less than they err.
  return (
    result && [chanceTable(result), estimate !== null && estimate < ASSUMED_NOISE / 2 && offer]
  );
}

export function chances({ value: analysis }) {
  const job = run?.job;
  const toggle = job?.isUnderWay
    ? button("Cancel", () => job.cancel(), { id: "run-chances", class: "small" })
    : button("Chance of each rank", () => start(analysis), { id: "run-chances", class: "small" });
  return [
    h("div.card-head.section", null, h("h3", null, "How sure is the ranking?"), toggle),
    h(
      "div",
      { role: "status" },
      job &&
        (job.isUnderWay ? actions(jobProgress(job, "the simulation")) : outcome(job, analysis)),
    ),
  ];
}
