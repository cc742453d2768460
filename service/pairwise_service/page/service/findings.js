// What the service finds about the present model. Each function gives a query's answer.

import { comparisonsOf, hasAnswers, valuesOf } from "../model/answers.js";
import * as requests from "../model/requests.js";
import { kindOf } from "../model/shape.js";
import { nodeSheets } from "../model/sheets.js";
import { view, work } from "../state/store.js";
import { isAboutInput, query } from "./queries.js";

const UNFINISHED_CODES = ["disconnected", "no_judgments"];

/** Whether a sheet plainly lacks answers, so that there is no need to ask. */
export function lacksAnswers({ form, holder, order, labels }) {
  if (form === "weights" || form === "ratings") {
    const values = valuesOf(holder, form, order);
    const lacksScale = form === "ratings" && !hasAnswers(holder.grades ?? {}, labels);
    return lacksScale || !labels.every((label) => values.has(label));
  }
  return form !== "none" && !hasAnswers(holder, order);
}

export const isUnfinished = ({ problem, unanswered }) =>
  Boolean(unanswered) || UNFINISHED_CODES.includes(problem?.code);

/** The analysis of the whole model, or `{ unanswered: true }`. */
export function wholeFinding() {
  const { model } = work;
  if (nodeSheets(model).some(lacksAnswers)) return { unanswered: true };
  return query("whole", requests.routeOf(model), requests.wholeRequest(model));
}

/** A node's outcome: from the whole tree's analysis, or from its own while that has none. */
export function nodeFinding(sheet, whole) {
  if (lacksAnswers(sheet)) return { unanswered: true };
  if (whole.value) {
    const path = JSON.stringify(sheet.names);
    const value = whole.value.nodes.find((node) => JSON.stringify(node.path) === path);
    return { value, stale: whole.stale };
  }
  const isAwaited = !whole.unanswered && !(whole.problem && isAboutInput(whole.problem));
  if (isAwaited || sheet.form === "none") return { stale: whole.stale };
  const own = query(`node ${sheet.id}`, "hierarchy", requests.nodeRequest(work.model, sheet));
  return { ...own, value: own.value?.nodes[0] };
}

export const skippedPairs = (sheet) => view.skipped[sheet.id] ?? [];

export function adviceFinding(sheet) {
  const request = requests.adviceRequest(work.model, sheet, skippedPairs(sheet).length + 1);
  const answer = query(`advice ${sheet.id}`, "advice", request);
  const faults = answer.stale ? [] : (answer.problem?.errors ?? []);
  const comparisons = comparisonsOf(sheet.holder, sheet.order);
  const faultyPairs = faults.flatMap(({ pointer }) => comparisons[pointer.split("/")[2]] ?? []);
  return { ...answer, faultyPairs };
}

export function pairsFinding(sheet) {
  if (lacksAnswers(sheet)) return { unanswered: true };
  const request = requests.pairsRequest(work.model, sheet, view.folds.indices);
  return query(`pairs ${sheet.id}`, "indices", request);
}

export const bestWorstFinding = (sheet) =>
  query(`best-worst ${sheet.id}`, "best-worst", requests.bestWorstRequest(sheet));

export function groupFinding(sheet, whole) {
  if (lacksAnswers(sheet)) return { unanswered: true };
  const kind = kindOf(work.model);
  if (kind === "best_worst" || (kind === "group" && !view.folds.indices)) return whole;
  const request = requests.groupRequest(work.model, sheet, view.folds.indices);
  return query(`group ${sheet.id}`, "group", request);
}

/** Each index's title and use, by name. */
export function indexGlossary() {
  const { value } = query("glossary", "indices");
  return new Map((value ?? []).map((info) => [info.name, info]));
}
