// The requests that a model stands for.

import { comparisonsOf } from "./answers.js";
import { kindOf } from "./shape.js";
import { alternativesOf } from "./sheets.js";
import { memberNames } from "./structure.js";

const ROUTES = {
  matrix: "indices",
  group: "group",
  hierarchy: "hierarchy",
  best_worst: "best-worst",
};
const BEST_WORST = ["best", "worst", "best_to_others", "others_to_worst"];
const CONTENT = [
  "labels",
  "matrix",
  "comparisons",
  "members",
  "alternatives",
  "root",
  ...BEST_WORST,
];
const OF_TREES = ["mode", "aggregate"];
const OF_GROUPS = ["pooling", "priority_mean", "max_consistency_ratio"];
const OF_THE_WHOLE = ["preset", "uncertainty", "compare_by"];

const CLASSICAL = { method: "eigenvector", random_index: "simulated", pooling: "answered" };
/** What the recommended preset stands for, as the settings show it and as a model is saved. */
const FOR_GAPS = { method: "auto", random_index: "pattern" };
export const DEFAULTS = {
  matrix: FOR_GAPS,
  group: { ...FOR_GAPS, pooling: "completed" },
  hierarchy: { ...FOR_GAPS, pooling: "completed" },
  best_worst: {},
};

const filtered = (fields, test) =>
  Object.fromEntries(Object.entries(fields).filter(([name]) => test(name)));
const without = (fields, names) => filtered(fields, (name) => !names.includes(name));
const only = (fields, names) => filtered(fields, (name) => names.includes(name));

export const routeOf = (model) => ROUTES[kindOf(model)];

/** The model with the page's options written out: what is saved, and what is reported on. */
export function withOptions(model) {
  const defaults = DEFAULTS[kindOf(model)];
  const classical = model.preset === "classical" && only(CLASSICAL, Object.keys(defaults));
  return { ...defaults, ...classical, ...model };
}

export const optionsOf = (model) => without(withOptions(model), CONTENT);

/** The options for one part of the model. */
const partOptions = (model) => without(optionsOf(model), OF_THE_WHOLE);

/** Indices are costly, so they are asked for only while they are on show. */
const indicesFor = (model, wanted) => ({ indices: wanted ? (model.indices ?? null) : [] });

export function wholeRequest(model) {
  const kind = kindOf(model);
  const request = { preset: "recommended", ...withOptions(model) };
  if (kind === "best_worst") return request;
  const foreign = kind === "matrix" ? [...OF_GROUPS, "compare_by"] : [];
  return { ...without(request, foreign), indices: [] };
}

/** One node as a decision of its own, which can be judged while the others are unfinished. */
export function nodeRequest(model, { node, labels }) {
  const root = without(node, ["children"]);
  return { ...partOptions(model), indices: [], alternatives: labels, root };
}

const judgmentsOf = ({ holder, labels, order }) => ({
  labels,
  comparisons: comparisonsOf(holder, order),
});

export function adviceRequest(model, sheet, limit) {
  const options = {
    ...FOR_GAPS,
    ...only(withOptions(model), ["method", "random_index", "threshold", "repeats"]),
  };
  return { ...options, ...judgmentsOf(sheet), limit };
}

export function pairsRequest(model, sheet, wantsIndices) {
  const options = { ...FOR_GAPS, ...without(partOptions(model), [...OF_TREES, ...OF_GROUPS]) };
  return { ...options, ...indicesFor(model, wantsIndices), ...judgmentsOf(sheet) };
}

export const bestWorstRequest = ({ holder, order }) => ({
  labels: holder.labels ?? order,
  ...only(holder, BEST_WORST),
});

export function groupRequest(model, { node, order }, wantsIndices) {
  const options = { ...DEFAULTS.group, ...without(partOptions(model), OF_TREES) };
  const content = model.root ? { labels: order, members: node.members } : model;
  return { ...options, ...content, ...indicesFor(model, wantsIndices) };
}

const namesOf = ({ name, children }) => ({ name, children: children?.map(namesOf) });

/** For a workbook of the model's questions, without its answers. */
export function templateRequest(model) {
  const listed = (names) => (names.length ? names : undefined);
  const root = model.root && namesOf(model.root);
  return { alternatives: listed(alternativesOf(model)), root, members: listed(memberNames(model)) };
}

/** A group is simulated as a tree of one node. */
export function chancesRequest(model, labels) {
  const names = ["method", "seed", "random_index", "threshold", "repeats", ...OF_TREES];
  const kind = kindOf(model);
  const ofGroups = kind === "matrix" ? [] : ["pooling", "max_consistency_ratio"];
  const options = { kind: "rank_stability", ...only(optionsOf(model), [...names, ...ofGroups]) };
  if (kind !== "group") return { ...options, ...only(model, CONTENT) };
  return { ...options, alternatives: labels, root: { name: "Group", members: model.members } };
}
