// The ranking as bars. In a tree, each bar is split by what the main criteria add to it.

import { h } from "../dom.js";
import { fixed, percent } from "../model/numbers.js";
import { barItem, fading, firstFew, fold, hint, paletteColour, table } from "./controls.js";

const MOST_AT_FIRST = 12;

export const legend = (entries) =>
  h(
    "ul.legend",
    null,
    entries.map(({ text, colour }) =>
      h("li", null, h("span.swatch", { style: { "--colour": colour } }), text),
    ),
  );

function shareTable(whole, places, criteria, part) {
  const { alternatives, mode } = whole.value;
  const isProduct = mode === "product";
  const cell = (node, label) =>
    isProduct ? fixed(node.factors[alternatives.indexOf(label)]) : percent(part(node, label));
  const title = isProduct ? "Each criterion’s factor" : "Each criterion’s share";
  const rows = () =>
    criteria.map((node) => [node.name, ...places.map(({ label }) => cell(node, label))]);
  return fold("shares", title, () => [
    hint(
      isProduct
        ? "A column multiplies to its score, before scaling."
        : "A column adds up to its score.",
    ),
    fading(
      whole,
      table("shares", title, ["Criterion", ...places.map(({ label }) => label)], rows()),
    ),
  ]);
}

function fuzzyTable(whole, places) {
  const weights = (whole.value.aggregated_judgments ?? whole.value).fuzzy_weights;
  if (!weights) return null;
  const byLabel = new Map(weights.map((each) => [each.label, each]));
  const row = ({ label }) => [
    label,
    ...["low", "middle", "high"].map((part) => percent(byLabel.get(label)[part])),
  ];
  const content = () => [
    hint("The ranking is by the mean of the three, scaled to add up to 100%."),
    fading(
      whole,
      table("fuzzy", "Fuzzy weights", ["Name", "Low", "Middle", "High"], places.map(row)),
    ),
  ];
  return fold("fuzzy", "Fuzzy weights", content, true);
}

export function ranking(whole) {
  const { nodes = [], alternatives, aggregated_judgments } = whole.value;
  const all = (aggregated_judgments ?? whole.value).ranking;
  const [places, more] = firstFew("ranking", all, MOST_AT_FIRST);
  const criteria = nodes.filter(({ path }) => path.length === 2);
  const addsUp = criteria.length > 0 && criteria.every(({ contributions }) => contributions.length);
  const part = (node, label) => node.contributions[alternatives.indexOf(label)];
  const partsOf = (label) =>
    criteria.map((node, at) => ({
      share: part(node, label),
      colour: paletteColour(at),
      title: `${node.name}: ${percent(part(node, label))}`,
    }));
  const item = ({ rank, label, weight }) =>
    barItem(`${rank}. ${label}`, weight, all[0].weight, addsUp ? partsOf(label) : undefined);
  const entries = criteria.map(({ name }, at) => ({ text: name, colour: paletteColour(at) }));
  const hasTable = !whole.value.criteria_only && (addsUp || criteria[0]?.factors);
  return [
    fading(whole, h("ol.bars", { id: "weights" }, places.map(item)), addsUp && legend(entries)),
    more,
    fuzzyTable(whole, places),
    hasTable && shareTable(whole, places, criteria, part),
  ];
}
