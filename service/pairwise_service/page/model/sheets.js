// A sheet is one set of answers and what they are about: a node's, a member's at that node, or the
// whole model's if it has no tree. A path lists the children's positions from the root down, and
// may end in "grades", for the scale of a rated leaf.

import { labelsOf } from "./answers.js";
import { formOf } from "./shape.js";

export const childrenOf = (node) => node.children ?? [];
export const alternativesOf = (model) =>
  model.root ? (model.alternatives ?? []) : labelsOf(model);

/** The nodes along a path, as far as it exists. */
function trailOf(model, path) {
  const trail = [model.root ?? model];
  for (const step of model.root ? path : []) {
    const next = step === "grades" ? trail.at(-1).grades : childrenOf(trail.at(-1))[step];
    if (!next) break;
    trail.push(next);
  }
  return trail;
}

export function sheetAt(model, place) {
  const trail = trailOf(model, place.path);
  const path = place.path.slice(0, trail.length - 1);
  const node = trail.at(-1);
  const member = node.members?.[place.member];
  const holder = member ?? node;
  const children = childrenOf(node).map(({ name }) => name);
  let [weighs, labels] = ["alternatives", alternativesOf(model)];
  if (path.at(-1) === "grades") [weighs, labels] = ["grades", labelsOf(node)];
  else if (children.length) [weighs, labels] = ["criteria", children];
  return {
    place: { path, member: member ? place.member : null },
    id: [...path, ...(member ? ["member", place.member] : [])].join("-"),
    /** From the root down. Empty without a tree. */
    names: model.root ? trail.filter((each) => "name" in each).map(({ name }) => name) : [],
    node,
    member,
    holder,
    form: labels.length < 2 && model.root ? "none" : formOf(holder),
    weighs,
    labels,
    order: node.labels ?? labels,
  };
}

/** Every node's sheet, each before its children's. */
export function nodeSheets(model, path = []) {
  const sheet = sheetAt(model, { path, member: null });
  return [sheet, ...childrenOf(sheet.node).flatMap((_, at) => nodeSheets(model, [...path, at]))];
}

export const leafSheets = (model) => nodeSheets(model).filter((s) => s.weighs === "alternatives");
