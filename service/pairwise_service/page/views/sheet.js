// The open sheet: its answers, in whichever form they take, and what follows from them.

import { focusSoon, h } from "../dom.js";
import { changeForm, hasAnswers } from "../model/answers.js";
import { sheetAt } from "../model/sheets.js";
import { memberNames } from "../model/structure.js";
import { edit, goTo, work } from "../state/store.js";
import { bestWorstSheet } from "./best-worst.js";
import { actions, button, hint, labelled, quoted, select } from "./controls.js";
import { memberControls, membersSheet } from "./members.js";
import { openNodes, openSheet } from "./outline.js";
import { pairsSheet } from "./pairs.js";
import { measuredSheet, ratingsSheet } from "./values.js";

const FORMS = {
  pairs: pairsSheet,
  members: membersSheet,
  weights: measuredSheet,
  ratings: ratingsSheet,
  best_worst: bestWorstSheet,
  none: () => hint("There is nothing to compare here."),
};

function titleOf({ names, member, form, weighs }) {
  const subject = names.length > 0 && quoted(names.at(-1));
  if (member) return subject ? `${member.name} on ${subject}` : `Answers of ${member.name}`;
  if (!subject) return form === "members" ? "Members" : "Your answers";
  if (form === "none") return names.at(-1);
  if (weighs === "grades") return `The grades for ${subject}`;
  return weighs === "criteria" ? `What matters for ${subject}?` : `Which is best for ${subject}?`;
}

function formChoice(sheet) {
  const { form, place, weighs } = sheet;
  const forms = [
    ["pairs", "Comparing pairs"],
    ["weights", weighs === "alternatives" ? "Measured values" : "Given weights"],
    ["members", "Several people"],
    weighs === "alternatives" && ["ratings", "Grades"],
    form === "best_worst" && ["best_worst", "Best and worst"],
  ];
  const choose = (chosen) => {
    const toast = hasAnswers(sheet.holder, sheet.order) && "The earlier answers were replaced.";
    const change = (model) => changeForm(sheetAt(model, place).node, chosen, memberNames(model));
    const keepsAnswers = form === "pairs" && chosen === "members";
    edit("change the kind of answers", change, { toast: !keepsAnswers && toast });
  };
  return labelled("Weigh by", select("form", form, forms.filter(Boolean), choose));
}

/** Leads to the next node that needs answers, and in the end to the result. */
function onward(sheet, whole) {
  const open = work.model.root ? openNodes(whole) : [];
  const waiting = open.filter(({ id }) => id !== sheet.id);
  const comesLater = ({ id }) => id.localeCompare(sheet.id, "en", { numeric: true }) > 0;
  const next = waiting.find(comesLater) ?? waiting[0];
  const attributes = { id: "onward", class: waiting.length === open.length && "primary" };
  if (next) return button(`Next: ${next.node.name}`, () => openSheet(next.place.path), attributes);
  const toResult = () => focusSoon("results-title");
  return whole.value && button("See the result", toResult, { id: "onward", class: "to-result" });
}

function wayBack({ member, weighs, place }) {
  if (!member && weighs !== "grades") return null;
  const back = () => {
    goTo(member ? place.path : place.path.slice(0, -1));
    focusSoon("sheet-title");
    focusSoon(member ? `member-${place.member}` : "open-grades");
  };
  return button(member ? "← All members" : "← The ratings", back, { class: "quiet back" });
}

export function sheetCard(sheet, whole) {
  const isNode = work.model.root && !sheet.member && sheet.form !== "none";
  const next = actions(onward(sheet, whole));
  const title = h("h2", { id: "sheet-title", tabindex: -1 }, titleOf(sheet));
  return h(
    "section.card",
    { id: "sheet", "aria-labelledby": "sheet-title" },
    wayBack(sheet),
    h("div.card-head", null, title, isNode && formChoice(sheet)),
    h("div", { key: `${sheet.form} ${sheet.id}` }, FORMS[sheet.form](sheet, whole, next)),
    sheet.member && memberControls(sheet),
    sheet.form !== "pairs" && next,
  );
}
