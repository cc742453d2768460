// What is being decided: the tree of criteria, with each node's state, and the alternatives.

import { focusSoon, h } from "../dom.js";
import { percent } from "../model/numbers.js";
import { alternativesOf, childrenOf, leafSheets, nodeSheets, sheetAt } from "../model/sheets.js";
import * as structure from "../model/structure.js";
import { nodeFinding } from "../service/findings.js";
import { edit, goTo, work } from "../state/store.js";
import { button, fading, fold, iconButton, PHONE, quoted, setFold, unseen } from "./controls.js";
import { nameField } from "./fields.js";
import { nameList } from "./name-list.js";
import { chip, nodeStatus } from "./status.js";

const idOf = (path) => `node-${path.join("-")}`;

export function openSheet(path, member = null) {
  goTo(path, member);
  if (PHONE.matches) setFold("outline", false);
  focusSoon("sheet-title");
}

function addChild({ place: { path }, node, weighs }) {
  const toast =
    weighs !== "criteria" && `Any answers for ${quoted(node.name)} now belong to its first part.`;
  edit("add a criterion", (model) => structure.addCriterion(model, path), {
    toast,
    place: { path, member: null },
  });
  focusSoon(idOf([...path, childrenOf(node).length]));
}

function removeNode({ place: { path }, node }) {
  const place = { path: path.slice(0, -1), member: null };
  const toast = `Removed ${quoted(node.name)}.`;
  edit(`remove ${node.name}`, (model) => structure.removeCriterion(model, path), { toast, place });
  focusSoon(`open-${idOf(place.path)}`);
}

function nodeName({ place: { path }, node }, parent, isCurrent) {
  const id = idOf(path);
  const at = path.at(-1);
  const rename = (name) =>
    edit(`rename ${node.name}`, (model) => structure.renameCriterion(model, path, name), {
      run: id,
    });
  let nextId = idOf([0]);
  if (parent)
    nextId = at + 1 < parent.labels.length ? idOf(path.with(-1, at + 1)) : "add-criterion";
  return nameField({
    id,
    name: node.name,
    label: parent
      ? `Name of criterion ${path.map((step) => step + 1).join(".")}`
      : "Name of the decision",
    others: () => parent?.labels.toSpliced(at, 1) ?? [],
    rename,
    nextId,
    onclick: () => isCurrent || goTo(path),
  });
}

function nodeItem(sheet, parent, open, whole) {
  const { path } = sheet.place;
  const { name } = sheet.node;
  const isCurrent = String(open.place.path.filter(Number.isInteger)) === String(path);
  const finding = nodeFinding(sheet, whole);
  const status = chip(nodeStatus(sheet, finding));
  const opener = button([unseen(`Open ${name}: `), status], () => openSheet(path), {
    id: `open-${idOf(path)}`,
    class: finding.stale ? "state stale" : "state",
    "aria-current": isCurrent || null,
  });
  const weight = parent && whole.value && finding.value && percent(finding.value.global_weight);
  const canGrow = parent && !(sheet.weighs === "criteria" && structure.isFixed(sheet));
  const canGo =
    parent && !structure.isFixed(parent) && (path.length > 1 || parent.labels.length > 1);
  const children = childrenOf(sheet.node).map((_, at) =>
    sheetAt(work.model, { path: [...path, at] }),
  );
  return h(
    "li",
    null,
    h(
      "div.node",
      { class: isCurrent && "current" },
      h(
        "div.row",
        null,
        nodeName(sheet, parent, isCurrent),
        fading(whole, h("span", { title: "Its weight in the whole decision" }, weight)),
      ),
      h(
        "div.row",
        null,
        sheet.labels.length > 0 && opener,
        canGrow && iconButton("+", `Add a subcriterion to ${name}`, () => addChild(sheet)),
        canGo && iconButton("×", `Remove ${name}`, () => removeNode(sheet)),
      ),
    ),
    children.length > 0 &&
      h(
        "ul",
        null,
        children.map((child) => nodeItem(child, sheet, open, whole)),
      ),
  );
}

function tree(open, whole) {
  const root = sheetAt(work.model, { path: [] });
  const adder = button("Add a criterion", () => addChild(root), {
    id: "add-criterion",
    class: "add",
  });
  return [
    h("ul.tree", { id: "tree" }, nodeItem(root, null, open, whole)),
    !structure.isFixed(root) && adder,
    h("h2", null, "Alternatives"),
  ];
}

function alternatives() {
  const { model } = work;
  const names = alternativesOf(model);
  const dropAll = () => {
    const toast = "The criteria alone are ranked now.";
    edit("remove the alternatives", (each) => structure.setAlternatives(each, []), { toast });
    focusSoon("add-alternative");
  };
  const list = nameList({
    thing: "alternative",
    names,
    addText: names.length ? "Add an alternative" : "Add alternatives",
    isFixed: leafSheets(model).some(structure.isFixed),
    add: structure.addAlternative,
    rename: structure.renameAlternative,
    remove: (each, at) => structure.setAlternatives(each, names.toSpliced(at, 1)),
  });
  const canDrop = model.root?.children?.length > 1 && names.length > 0;
  return [list, canDrop && button("Rank the criteria alone", dropAll, { class: "quiet" })];
}

/** The nodes that still need answers. */
export const openNodes = (whole) =>
  nodeSheets(work.model).filter((sheet) => nodeStatus(sheet, nodeFinding(sheet, whole)).isOpen);

export function outlineCard(open, whole) {
  const hasTree = Boolean(work.model.root);
  const content = () => [hasTree && tree(open, whole), alternatives()];
  const attributes = { id: "outline", "aria-labelledby": "outline-title" };
  const title = (text) => h("h2", { id: "outline-title" }, text);
  if (!PHONE.matches)
    return h("section.card", attributes, title(hasTree ? "Criteria" : "Alternatives"), content());
  const toAnswers = button("Go to the answers", () => openSheet(open.place.path), {
    class: "primary",
  });
  const summary = title(hasTree ? "Criteria and alternatives" : "Alternatives");
  return h(
    "section.card",
    attributes,
    fold("outline", summary, () => [content(), h("div.actions", null, toAnswers)]),
  );
}
