// Adding, renaming and removing alternatives, criteria and members. Each function alters the model
// that it is given, and keeps every answer that still has a meaning.

import { labelsOf, relabel, renameLabel, takeAnswers } from "./answers.js";
import { formOf } from "./shape.js";
import { alternativesOf, childrenOf, leafSheets, sheetAt } from "./sheets.js";

const MOST_CHARACTERS = 200;
const nodeAt = (model, path) => sheetAt(model, { path });

/** Why a name cannot stand beside the others, if it cannot. */
export function nameFault(name, others) {
  if (!name) return "Give it a name.";
  if (name.length > MOST_CHARACTERS) return `A name has ${MOST_CHARACTERS} characters at most.`;
  return others.includes(name) ? "Another has this name already." : null;
}

function freeName(stem, taken) {
  let number = taken.length + 1;
  while (taken.includes(`${stem} ${number}`)) number += 1;
  return `${stem} ${number}`;
}

/** Best-worst answers are whole lists, which the page cannot lengthen or shorten. */
export const isFixed = ({ node }) =>
  [node, ...(node.members ?? [])].some((holder) => formOf(holder) === "best_worst");

function changeLabels({ node, order }, labels) {
  if (labels.length >= 2) return relabel(node, order, labels);
  takeAnswers(node); // There is nothing to compare.
  delete node.labels;
}

export function setAlternatives(model, labels) {
  for (const sheet of leafSheets(model)) changeLabels(sheet, labels);
  model[model.root ? "alternatives" : "labels"] = labels;
  if (!labels.length) delete model.alternatives;
}

export function addAlternative(model) {
  const labels = [...alternativesOf(model)];
  do labels.push(freeName("Option", labels));
  while (labels.length < 2);
  setAlternatives(model, labels);
}

export function renameAlternative(model, at, name) {
  const labels = alternativesOf(model);
  for (const { node } of leafSheets(model)) renameLabel(node, labels[at], name);
  model[model.root ? "alternatives" : "labels"] = labels.with(at, name);
}

/** A leaf gets two children at once, and hands its answers to the first. */
export function addCriterion(model, path) {
  const sheet = nodeAt(model, path);
  const { node } = sheet;
  const stem = path.length ? "Subcriterion" : "Criterion";
  const blank = () => (alternativesOf(model).length ? { comparisons: [] } : {});
  if (sheet.weighs === "criteria") {
    const name = freeName(stem, sheet.labels);
    changeLabels(sheet, [...sheet.labels, name]);
    node.children.push({ name, ...blank() });
    return;
  }
  const heir = { name: `${stem} 1`, labels: node.labels, ...takeAnswers(node) };
  delete node.labels;
  Object.assign(node, { comparisons: [], children: [heir, { name: `${stem} 2`, ...blank() }] });
}

export function renameCriterion(model, path, name) {
  const { node } = nodeAt(model, path);
  if (path.length) renameLabel(nodeAt(model, path.slice(0, -1)).node, node.name, name);
  node.name = name;
}

export function removeCriterion(model, path) {
  const parent = nodeAt(model, path.slice(0, -1));
  changeLabels(parent, parent.labels.toSpliced(path.at(-1), 1));
  parent.node.children.splice(path.at(-1), 1);
  if (childrenOf(parent.node).length) return;
  delete parent.node.children;
  if (alternativesOf(model).length) parent.node.comparisons = [];
}

/** A group's labels may be only those that its members mention, so they are written down first. */
function membersAt(model, path) {
  const { node, labels, weighs } = nodeAt(model, path);
  if (!model.root || weighs === "grades") node.labels ??= labels;
  return node.members;
}

export function addMember(model, path) {
  const members = membersAt(model, path);
  const taken = members.map(({ name }) => name);
  members.push({ name: freeName("Person", taken), comparisons: [] });
}

export function removeMember(model, path, at) {
  membersAt(model, path).splice(at, 1);
}

/** Members are matched by name across a tree, so a name changes at every node. */
export function everyMember(holder) {
  const below = [holder.root, holder.grades, ...childrenOf(holder)].filter(Boolean);
  return [...(holder.members ?? []), ...below.flatMap(everyMember)];
}

export const memberNames = (model) => [...new Set(everyMember(model).map(({ name }) => name))];

export function setGrades(node, labels) {
  const { grades } = node;
  relabel(grades, labelsOf(grades), labels);
  grades.labels = labels;
  regrade(node, (grade) => (labels.includes(grade) ? grade : null));
}

export function addGrade(node) {
  const labels = labelsOf(node.grades);
  setGrades(node, [...labels, freeName("Grade", labels)]);
}

export function renameGrade(node, from, to) {
  node.grades.labels = labelsOf(node.grades);
  renameLabel(node.grades, from, to);
  regrade(node, (grade) => (grade === from ? to : grade));
}

function regrade(node, change) {
  const entries = Object.entries(node.ratings ?? {}).map(([label, grade]) => [
    label,
    change(grade),
  ]);
  node.ratings = Object.fromEntries(entries.filter(([, grade]) => grade != null));
}
