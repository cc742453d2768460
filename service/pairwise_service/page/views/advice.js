// What to mend, and when to stop. A pair is always named in the direction in which it was answered,
// which is that of its marked cell, and a suggestion is always a value of the 1 to 9 scale.

import { focusSoon, h } from "../dom.js";
import { cellsOf, pairKey, setPair } from "../model/answers.js";
import {
  answerLike,
  counted,
  fixed,
  mirrored,
  ratioOf,
  ratiosOf,
  scaleCell,
  showCell,
  showRatios,
} from "../model/numbers.js";
import { isAboutInput } from "../service/queries.js";
import { editSheet } from "../state/store.js";
import { actions, button, firstFew, notice, problemNotice, quoted } from "./controls.js";
import { focusPair } from "./grid.js";

const MOST_AT_FIRST = 4;

/** The changes to suggest, as `{ a, b, now, value }`. Together they pass the test, if that can be. */
export function doubtsOf({ holder, order }, advice) {
  if (advice?.verdict.status !== "inconsistent") return [];
  const cells = cellsOf(holder, order);
  const worst = advice.revisit
    .slice(0, 1)
    .map((item) => ({ ...item, value: item.suggested_on_scale }));
  return (advice.repair.length ? advice.repair : worst)
    .map(({ a, b, value }) =>
      cells.has(pairKey(a, b)) ? { a, b, value } : { a: b, b: a, value: 1 / value },
    )
    .map(({ a, b, value }) => ({
      a,
      b,
      now: showCell(cells.get(pairKey(a, b)) ?? ""),
      value: answerLike(cells.get(pairKey(a, b)), scaleCell(value)),
    }))
    .filter(({ now, value }) => ratioOf(now) !== ratioOf(value));
}

function accept(sheet, changes) {
  const change = (copy) => {
    for (const pair of changes) setPair(copy, pair);
  };
  editSheet("accept the suggestion", change, {
    toast: `Changed ${counted(changes.length, "answer")}.`,
  });
  focusSoon("question");
  focusPair(sheet, changes[0]);
}

/** An answer as the questions put it, such as “Price” over “Size” by 3. */
export function inWords(a, b, cell) {
  const ratio = ratioOf(cell);
  if (!ratio) return `${quoted(a)} against ${quoted(b)} as ${cell}`;
  const ratios = ratiosOf(cell);
  const triple = ratios.length > 1 ? ` as ${showRatios(ratios)}` : "";
  if (ratio === 1) return `${quoted(a)} level with ${quoted(b)}${triple}`;
  const [more, less, sizes] = ratio > 1 ? [a, b, ratios] : [b, a, mirrored(ratios)];
  return `${quoted(more)} over ${quoted(less)} by ${showRatios(sizes)}`;
}

function suggestion(sheet, doubt, isGrid) {
  const { a, b, now, value } = doubt;
  const text = isGrid
    ? `${quoted(a)} against ${quoted(b)} is ${now}. Try ${value}.`
    : `You put ${inWords(a, b, now)}. Try ${inWords(a, b, value)}.`;
  const use = button(`Use ${isGrid ? value : "this"}`, () => accept(sheet, [doubt]));
  return h("li", null, h("span", null, text), use);
}

export function doubtsNotice(sheet, advice, doubts, isGrid) {
  if (advice?.verdict.status !== "inconsistent") return null;
  const [shown, more] = firstFew("doubts", doubts, MOST_AT_FIRST);
  const outcome = advice.repair.length
    ? `${doubts.length > 1 ? "Together these" : "That"} would bring the ratio to ${fixed(advice.consistency_ratio_after_repair)}.`
    : advice.repair_message;
  const isTied = advice.revisit[0]?.tied_with.length > 0;
  const circle = advice.intransitive[0]?.labels.map(quoted);
  return notice(
    "doubt",
    { id: "doubt" },
    h(
      "p",
      null,
      h("strong", null, "These answers contradict each other. "),
      circle && `They go round in a circle: ${[...circle, circle[0]].join(" over ")}.`,
    ),
    doubts.length > 0 &&
      h(
        "ul.suggestions",
        null,
        shown.map((doubt) => suggestion(sheet, doubt, isGrid)),
      ),
    h(
      "p",
      null,
      outcome,
      isTied && " Other answers are equally to blame.",
      " Change only what you believe.",
    ),
    doubts.length > 1 &&
      actions(
        button(`Use all ${doubts.length}`, () => accept(sheet, doubts)),
        more,
      ),
  );
}

/** Answers can pass the test and still be overruled by the weights. */
export function overruledNotice(advice) {
  const [first] = advice?.verdict.status === "acceptable" ? advice.order_violations : [];
  return first && notice("doubt", { id: "overruled" }, first.message);
}

export function faultNotice({ problem }) {
  if (!problem) return null;
  if (!isAboutInput(problem)) return problemNotice(problem);
  return notice("bad", { id: "cell-error", role: "alert" }, problem.detail);
}

/** Whether one may stop answering, as `{ tone, text }`. */
export function progressOf({ connected, ask_next, unchecked, verdict, labels }) {
  if (!connected) {
    const needed = ask_next.filter(({ connects }) => connects).length;
    return {
      tone: "plain",
      text: `At least ${counted(needed, "more answer")} before there are weights.`,
    };
  }
  if (verdict.status === "inconsistent") return null;
  if (!ask_next.length) {
    const agree = verdict.status === "acceptable" ? ", and the answers agree well enough" : "";
    return { tone: "good", text: `Every pair is answered${agree}.` };
  }
  if (labels.length > 2 && (unchecked.length || verdict.status !== "acceptable")) {
    const text =
      "There are weights now, but a slip could go unseen. Go on, so that each answer is checked by others.";
    return { tone: "plain", text };
  }
  return {
    tone: "good",
    text: "You may stop here: each answer is checked by others, and they agree. More answers sharpen the weights.",
  };
}

export function nextNotice(sheet, advice) {
  const question = advice?.ask_next[0];
  if (!question) return null;
  const progress = progressOf(advice);
  return notice(
    "plain",
    { id: "next" },
    progress && h("p", null, progress.text),
    h(
      "div.suggestion",
      null,
      h("span", null, `Next, compare ${quoted(question.a)} with ${quoted(question.b)}.`),
      button("Go to it", () => focusPair(sheet, question)),
    ),
  );
}
