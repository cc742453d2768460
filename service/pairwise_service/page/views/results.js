// The result of the whole model, or what it still lacks.

import { h } from "../dom.js";
import { counted, percent } from "../model/numbers.js";
import { kindOf } from "../model/shape.js";
import { nodeSheets } from "../model/sheets.js";
import { byLevel, messagesOf, warningsOf } from "../model/warnings.js";
import { mayBeMisread } from "../service/files.js";
import { isUnfinished } from "../service/findings.js";
import { isAboutInput } from "../service/queries.js";
import { work } from "../state/store.js";
import { chances } from "./chances.js";
import {
  actions,
  button,
  doubtNotices,
  fading,
  firstFew,
  fold,
  lines,
  notice,
  problemNotice,
  quoted,
  table,
} from "./controls.js";
import { groupsOf } from "./group.js";
import { firstChoices } from "./members.js";
import { openNodes, openSheet } from "./outline.js";
import { ranking } from "./ranking.js";
import { sensitivity } from "./sensitivity.js";
import { settings } from "./settings.js";
import { chip, memberStatus, TONES, tally } from "./status.js";

const MOST_LINKS = 4;
const MOST_MEMBERS_AT_FIRST = 20;
/** The verdict and the figures above it have said these already. */
const SAID_ALREADY = ["members_inconsistent", "low_consensus"];

const nodeLinks = (sheets) =>
  sheets.length > 0 &&
  actions(
    sheets
      .slice(0, MOST_LINKS)
      .map(({ node, place }) => button(`Go to ${node.name}`, () => openSheet(place.path))),
  );

function obstacle(whole) {
  const waiting = work.model.root ? openNodes(whole) : [];
  if (whole.problem && !isUnfinished(whole)) {
    const isMarked =
      kindOf(work.model) === "matrix" &&
      isAboutInput(whole.problem) &&
      whole.problem.code === "invalid_value";
    const problem = isMarked
      ? { ...whole.problem, detail: "Correct the faulty answer first." }
      : whole.problem;
    return [problemNotice(problem, { id: "verdict" }), nodeLinks(waiting)];
  }
  if (!isUnfinished(whole)) return null;
  if (!work.model.root)
    return notice(
      "plain",
      { id: "verdict" },
      "Weights appear once your answers link all the alternatives.",
    );
  const text = `The ranking appears once every part is answered. ${counted(waiting.length, "part is", "parts are")} left.`;
  return [notice("plain", { id: "verdict" }, text), nodeLinks(waiting)];
}

/** A sound panel answers for its members' failures, but not for those of its pool or an analyst. */
function failsApart({ verdict, aggregated_judgments, members }) {
  const { status, random_index } = verdict ?? aggregated_judgments?.verdict ?? {};
  // Best-worst members have no pool to test, and so no random index.
  return status === "inconsistent" && (!members.length || random_index !== null);
}

function panelVerdict(analysis) {
  const { panel } = analysis;
  const failing = (analysis.nodes ?? [analysis]).filter(failsApart);
  if (failing.length > 0) {
    const places = analysis.nodes
      ? ` at ${failing.map(({ name }) => quoted(name)).join(", ")}`
      : "";
    const subject = analysis.nodes ? "Answers" : "The pooled judgments";
    return { tone: "bad", message: `${subject} are inconsistent${places}. ${panel.message}` };
  }
  if (panel.status === "doubtful") return { tone: "bad", message: panel.message };
  const calmTone = panel.median_ratio === null ? "plain" : "good";
  return { tone: isInDoubt(analysis) ? "doubt" : calmTone, message: panel.message };
}

const isInDoubt = (analysis) => mayBeMisread() || byLevel(warningsOf(analysis)).doubts.length > 0;

/** A group is judged by its members, since their pooled answers nearly always pass. */
function verdictOf(analysis) {
  if (analysis.panel) return panelVerdict(analysis);
  const { verdict, summary, aggregated_judgments, warnings } = analysis;
  const { status } = verdict ?? aggregated_judgments.verdict;
  const { message } = summary ?? verdict;
  const { failing, unusable, unchecked } = tally(groupsOf(analysis));
  const hasWarning = (wanted) => warnings.some(({ code }) => code === wanted);
  if (status === "inconsistent" || hasWarning("members_inconsistent"))
    return { tone: "bad", message };
  if (failing || unusable || isInDoubt(analysis)) return { tone: "doubt", message };
  return { tone: unchecked ? "plain" : TONES[status], message };
}

function failingNodes({ verdict }) {
  const paths = (verdict?.paths ?? []).map((path) => JSON.stringify(path));
  return nodeSheets(work.model).filter(({ names }) => paths.includes(JSON.stringify(names)));
}

function ownRankings(whole) {
  const { members } = whole.value;
  const row = ({ name, status, ranking: own }) => [
    name,
    chip(memberStatus({ verdict: { status } })),
    own.length > 0 && `${firstChoices(own)} (${percent(own[0].weight)})`,
  ];
  return fold("own-rankings", "Each member’s own result", () => {
    const [shown, more] = firstFew("all-rankings", members, MOST_MEMBERS_AT_FIRST);
    const heads = ["Member", "Consistency", "First choice"];
    return [
      fading(whole, table("own-rankings", "Each member’s own result", heads, shown.map(row))),
      more,
    ];
  });
}

function outcome(whole) {
  const { value } = whole;
  const { tone, message } = verdictOf(value);
  const { doubts, notes } = byLevel(
    warningsOf(value).filter(({ code }) => !SAID_ALREADY.includes(code)),
  );
  return {
    verdict: [
      notice(tone, { id: "verdict" }, message),
      nodeLinks(failingNodes(value)),
      h("div", { id: "doubts" }, doubtNotices(doubts)),
    ],
    details: [
      value.lead && fading(whole, h("p", { id: "winner" }, value.lead.message)),
      ranking(whole),
      value.subgroups && fading(whole, h("p", { id: "subgroups" }, value.subgroups.message)),
      fading(whole, lines(messagesOf(notes), { id: "notes" })),
      value.nodes && sensitivity(whole),
      kindOf(work.model) !== "best_worst" && chances(whole),
      value.nodes && value.members.length > 0 && ownRankings(whole),
    ],
  };
}

export function resultsCard(whole) {
  const { verdict, details } = whole.value ? outcome(whole) : { verdict: obstacle(whole) };
  return h(
    "section.card",
    { id: "results", "aria-labelledby": "results-title" },
    h("h2", { id: "results-title", tabindex: -1 }, "Result"),
    h("div", { role: "status" }, fading(whole, verdict)),
    details,
    settings(whole),
  );
}
