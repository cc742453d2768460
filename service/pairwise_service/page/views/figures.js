// The numbers of one set of answers: its own weights, the textbook figures, and the indices.

import { h } from "../dom.js";
import { fixed, short } from "../model/numbers.js";
import { indexGlossary } from "../service/findings.js";
import { barItem, fading, firstFew, fold, hint, quoted } from "./controls.js";

const MOST_AT_FIRST = 12;

export const figure = (name, value, explanation) =>
  h("div", null, h("dt", null, name), h("dd", null, value), h("dd.hint", null, explanation));

export const figureRow = (answer, title, items) => [
  h("h3", null, title),
  fading(answer, h("dl.figures", { id: "figures" }, items)),
];

/** `places` are `{ label, weight }`. */
export function localWeights(answer, places, title = "Weights from these answers") {
  if (!places) return null;
  const top = Math.max(...places.map(({ weight }) => weight));
  const [shown, more] = firstFew("local-weights", places, MOST_AT_FIRST);
  const items = shown.map(({ label, weight }) => barItem(label, weight, top));
  return [
    h("h3", null, title),
    fading(answer, h("ul.bars.small", { id: "local-weights" }, items)),
    more,
  ];
}

export const placesOf = (outcome) =>
  outcome?.priorities &&
  outcome.labels.map((label, at) => ({ label, weight: outcome.priorities[at] }));

function indexValue({ value, exact, lower, upper, basis }) {
  if (exact) return short(value);
  return basis
    ? `${short(lower)} to ${short(upper)}${basis === "sampling" ? " (95%)" : ""}`
    : "none";
}

function indexList({ indices, comparisons }) {
  const glossary = indexGlossary();
  const isDefined = ([name]) => !(comparisons.missing && name.startsWith("triad_"));
  const item = ([name, index]) => {
    const { title = name, use } = glossary.get(name) ?? {};
    return figure(title, indexValue(index), [index.reason ?? use, " ", h("code", null, name)]);
  };
  const items = Object.entries(indices).filter(isDefined).map(item);
  return items.length > 0 && h("dl.indices", { id: "indices" }, items);
}

export function figures(answer, analysis, title = "Consistency") {
  if (!analysis) return null;
  const { verdict, lambda_max } = analysis;
  const part = verdict.block?.map(quoted).join(", ");
  const items = [
    figure("λmax", fixed(lambda_max), "Largest eigenvalue"),
    figure("CI", fixed(verdict.consistency_index), "Consistency index"),
    figure("RI", fixed(verdict.random_index), "Random index"),
    figure("Ratio", fixed(verdict.consistency_ratio), `CI ÷ RI, limit ${verdict.threshold}`),
  ];
  return [
    figureRow(answer, title, items),
    part &&
      fading(answer, hint(`CI, RI and the ratio are those of the least consistent part: ${part}.`)),
    fold("indices", "More indices of inconsistency", () => [
      hint("Each is 0 if the answers agree perfectly, and grows with their contradictions."),
      fading(answer, indexList(analysis)),
    ]),
  ];
}
