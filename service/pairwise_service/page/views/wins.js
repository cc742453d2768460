// The ranking of a file of wins and losses. It is no model to edit, so the work stays as it was.

import { focusSoon, h } from "../dom.js";
import { counted, fixed, percent } from "../model/numbers.js";
import { byLevel, messagesOf } from "../model/warnings.js";
import { show, view } from "../state/store.js";
import {
  actions,
  barItem,
  button,
  doubtNotices,
  firstFew,
  fold,
  hint,
  lines,
  notice,
  table,
} from "./controls.js";
import { TONES } from "./status.js";

const MOST_AT_FIRST = 20;
const MOST_SHOWN = 1000;
const REPORTS = { html: "Save a report to print", xlsx: "Save a workbook", csv: "Save a table" };

function records(places) {
  const title = "Each one’s record";
  const heads = ["Name", "Weight", "Strength", "Error", "Wins", "Losses", "Ties"];
  const row = ({ label, weight, strength, error, wins, losses, ties }) => [
    label,
    percent(weight),
    fixed(strength),
    fixed(error),
    ...[wins, losses, ties].map(String),
  ];
  return fold("records", title, () => table("records", title, heads, places.map(row)));
}

const messages = (name, title, items) =>
  items.length > 0 && fold(name, title, () => lines(messagesOf(items), { id: name }));

function close() {
  show({ wins: null, saving: null });
  focusSoon("open");
}

export function winsCard() {
  const { name, result, retry, save } = view.wins;
  const { ranking, verdict, lead, circles } = result;
  const { doubts, notes } = byLevel(result.warnings);
  const [places, more] = firstFew("wins", ranking.slice(0, MOST_SHOWN), MOST_AT_FIRST);
  const bar = ({ rank, label, weight }) => barItem(`${rank}. ${label}`, weight, ranking[0].weight);
  const isDoubted = doubts.length > 0 && verdict?.status === "acceptable";
  const circular = circles && `${circles.count} of ${counted(circles.triangles, "triangle")}`;
  return h(
    "section.card",
    { id: "wins", "aria-labelledby": "wins-title" },
    h("h2", { id: "wins-title", tabindex: -1 }, `Wins and losses in ${name}`),
    verdict &&
      notice(isDoubted ? "doubt" : TONES[verdict.status], { id: "verdict" }, verdict.message),
    h("div", { id: "doubts" }, doubtNotices(doubts, retry)),
    lead && h("p", { id: "winner" }, lead.message),
    h("ol.bars", { id: "weights" }, places.map(bar)),
    more,
    ranking.length > MOST_SHOWN && hint(`A saved report has all ${ranking.length}.`),
    lines(messagesOf(notes), { id: "notes" }),
    records(places),
    messages("revisit", "Results to revisit", result.revisit),
    messages("circles", `Circles: ${circular}`, result.intransitive),
    messages("ask-next", "Pairs to ask next", result.ask_next),
    actions(
      Object.entries(REPORTS).map(([format, text]) => button(text, () => save(format))),
      button("Back to your own work", close, { class: "quiet" }),
    ),
    h(
      "div",
      { role: "status" },
      view.saving?.isUnderWay && hint("Writing the file…"),
      view.saving?.problem &&
        notice("bad", null, `Nothing was saved. ${view.saving.problem.detail}`),
    ),
  );
}
