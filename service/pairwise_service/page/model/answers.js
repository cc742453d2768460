// The answers of a holder: a node, a member, or a whole model without a tree. A holder stays as its
// file had it until it is edited. `order` names its rows and lists, unless it has its own labels.

import { tripleText } from "./numbers.js";
import { formOf } from "./shape.js";

const ANSWER_FIELDS = [
  ...["matrix", "comparisons", "weights", "less_is_better", "members", "grades", "ratings"],
  ...["best", "worst", "best_to_others", "others_to_worst"],
];

export const pairKey = (a, b) => JSON.stringify([a, b]);
const isBlank = (cell) => cell == null || cell === "";

/** The labels that a holder has, or that its answers imply. */
export function labelsOf(holder) {
  if (holder.labels) return holder.labels;
  if (holder.matrix) return holder.matrix.map((_, at) => `a${at + 1}`);
  const mentioned = [
    ...(holder.comparisons ?? []).flatMap(({ a, b }) => [a, b]),
    ...(holder.members ?? []).flatMap(labelsOf),
    ...(Array.isArray(holder.weights) ? [] : Object.keys(holder.weights ?? {})),
  ];
  return [...new Set(mentioned)];
}

/** On the page a triple is one value, so that no edit can part it from its ends. */
const asOneValue = ({ low, high, ...entry }) =>
  low == null && high == null ? entry : { ...entry, value: tripleText([low, entry.value, high]) };

/** Every cell that is filled, as `{ a, b, value }`. */
export function comparisonsOf(holder, order) {
  if (!holder.matrix)
    return (holder.comparisons ?? []).map(asOneValue).filter(({ value }) => !isBlank(value));
  const labels = holder.labels ?? order;
  return labels.flatMap((a, i) =>
    labels
      .map((b, j) => ({ a, b, value: holder.matrix[i]?.[j] }))
      .filter(({ b, value }) => a !== b && !isBlank(value)),
  );
}

export const cellsOf = (holder, order) =>
  new Map(comparisonsOf(holder, order).map(({ a, b, value }) => [pairKey(a, b), value]));

/** A field that is a list or an object, such as `weights`, as a Map from each label. */
export function valuesOf(holder, field, order) {
  const values = holder[field] ?? {};
  const entries = Array.isArray(values)
    ? (holder.labels ?? order).map((label, at) => [label, values[at]])
    : Object.entries(values);
  return new Map(entries.filter(([, value]) => !isBlank(value)));
}

export function hasAnswers(holder, order) {
  const form = formOf(holder);
  if (form === "members") return holder.members.some((m) => hasAnswers(m, holder.labels ?? order));
  if (form === "pairs") return comparisonsOf(holder, order).length > 0;
  return form === "best_worst" || valuesOf(holder, form, order).size > 0;
}

/** Ties each answer to its labels by name, so that labels can come and go. */
export function tieToNames(holder, order) {
  const form = formOf(holder);
  if (form === "members") {
    for (const member of holder.members) tieToNames(member, holder.labels ?? order);
  } else if (form === "pairs") {
    holder.comparisons = comparisonsOf(holder, order);
    delete holder.matrix;
  } else if (form !== "best_worst") {
    holder[form] = Object.fromEntries(valuesOf(holder, form, order));
  }
}

/** Gives a holder and its members these labels, and drops the answers about any others. */
export function relabel(holder, order, labels) {
  tieToNames(holder, order);
  const kept = new Set(labels);
  for (const each of [holder, ...(holder.members ?? [])]) {
    if (each.labels) each.labels = [...labels];
    each.comparisons &&= each.comparisons.filter(({ a, b }) => kept.has(a) && kept.has(b));
    for (const field of ["weights", "ratings"].filter((name) => each[name])) {
      each[field] = Object.fromEntries(Object.entries(each[field]).filter(([l]) => kept.has(l)));
    }
  }
}

export function renameLabel(holder, from, to) {
  const renamed = (label) => (label === from ? to : label);
  holder.labels &&= holder.labels.map(renamed);
  holder.comparisons &&= holder.comparisons.map((c) => ({
    ...c,
    a: renamed(c.a),
    b: renamed(c.b),
  }));
  for (const field of ["best", "worst"]) holder[field] &&= renamed(holder[field]);
  for (const field of ["weights", "ratings", "best_to_others", "others_to_worst"]) {
    if (!holder[field] || Array.isArray(holder[field])) continue;
    const entries = Object.entries(holder[field]);
    holder[field] = Object.fromEntries(entries.map(([label, value]) => [renamed(label), value]));
  }
  for (const member of holder.members ?? []) renameLabel(member, from, to);
}

/** A member may have named only some of the labels. Once edited, it has them all. */
function widen(holder, order) {
  tieToNames(holder, order);
  holder.labels &&= [...new Set([...holder.labels, ...order])];
}

/** Answers a pair, in place of what either of its cells held. A blank withdraws the answer. */
export function setPair({ holder, order }, { a, b, value }) {
  widen(holder, order);
  const isOther = (c) => !((c.a === a && c.b === b) || (c.a === b && c.b === a));
  holder.comparisons = holder.comparisons.filter(isOther);
  if (!isBlank(value)) holder.comparisons.push({ a, b, value });
}

export function setAllPairs({ holder, order }, comparisons) {
  widen(holder, order);
  holder.comparisons = comparisons;
}

/** Sets one label's measured value or grade. */
export function setValue({ holder, order }, label, value) {
  widen(holder, order);
  const form = formOf(holder);
  const values = valuesOf(holder, form, order).set(label, value);
  holder[form] = Object.fromEntries([...values].filter(([, each]) => !isBlank(each)));
}

/** Removes a holder's answers, and returns them. */
export function takeAnswers(holder) {
  const fields = ANSWER_FIELDS.filter((field) => field in holder);
  const taken = Object.fromEntries(fields.map((field) => [field, holder[field]]));
  for (const field of fields) delete holder[field];
  return taken;
}

export function clearAnswers(holder) {
  const form = formOf(holder);
  if (form === "members") holder.members.forEach(clearAnswers);
  else if (form === "weights" || form === "ratings") holder[form] = {};
  else {
    takeAnswers(holder);
    holder.comparisons = [];
  }
}

/** Weighs a node in another form. Pairs that were answered pass to the first member. */
export function changeForm(node, form, people) {
  const [first, ...others] = people.length ? people : ["Person 1", "Person 2"];
  const own = formOf(node) === "pairs" ? takeAnswers(node) : { comparisons: [] };
  takeAnswers(node);
  const blanks = {
    pairs: { comparisons: [] },
    weights: { weights: {} },
    members: {
      members: [{ name: first, ...own }, ...others.map((name) => ({ name, comparisons: [] }))],
    },
    ratings: { grades: { labels: ["Good", "Fair", "Poor"], comparisons: [] }, ratings: {} },
  };
  Object.assign(node, blanks[form]);
}
