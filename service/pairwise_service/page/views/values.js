// One value for each label: a measured amount, or a grade.

import { byId, h } from "../dom.js";
import { labelsOf, setValue, valuesOf } from "../model/answers.js";
import { amountOf, fixed } from "../model/numbers.js";
import { sheetAt } from "../model/sheets.js";
import { addGrade, isFixed, renameGrade, setGrades } from "../model/structure.js";
import { nodeFinding } from "../service/findings.js";
import { edit, editSheet } from "../state/store.js";
import {
  actions,
  button,
  fading,
  firstFew,
  hint,
  labelled,
  notice,
  problemNotice,
  select,
} from "./controls.js";
import { numberField } from "./fields.js";
import { localWeights, placesOf } from "./figures.js";
import { nameList } from "./name-list.js";
import { openSheet } from "./outline.js";
import { TONES } from "./status.js";

const MOST_AT_FIRST = 40;

const enter = (label, value, run) =>
  editSheet(`change the value of ${label}`, (copy) => setValue(copy, label, value), { run });

/** A member's own values, and a scale's, are judged only as a part of the whole. */
const ownFinding = (sheet, whole) =>
  sheet.member || sheet.weighs === "grades" ? {} : nodeFinding(sheet, whole);

function valueList(labels, control) {
  const [shown, more] = firstFew("values", labels, MOST_AT_FIRST);
  return [
    h(
      "div.values",
      null,
      shown.map((label, at) => labelled(label, control(label, `value-${at}`, at))),
    ),
    more,
  ];
}

function directionChoice({ node, place }) {
  const options = [
    [false, "More, as for quality"],
    [true, "Less, as for a cost"],
  ];
  const choose = (isLess) =>
    edit("change what is better", (model) => {
      sheetAt(model, place).node.less_is_better = isLess;
    });
  return actions(
    labelled("What is better?", select("direction", Boolean(node.less_is_better), options, choose)),
  );
}

export function measuredSheet(sheet, whole) {
  const values = valuesOf(sheet.holder, "weights", sheet.order);
  const isFaulty = (label) => values.has(label) && typeof values.get(label) !== "number";
  const hasFault = sheet.labels.some(isFaulty);
  const finding = ownFinding(sheet, whole);
  const field = (label, id, at) =>
    numberField({
      id,
      value: String(values.get(label) ?? ""),
      inputmode: "decimal",
      "aria-invalid": isFaulty(label) || null,
      "aria-describedby": isFaulty(label) ? "cell-error" : null,
      onType: (text) => enter(label, amountOf(text.trim()), id),
      onkeydown: (event) => {
        if (event.key !== "Enter") return;
        event.preventDefault(); // It would press the button that gets the focus.
        (byId(`value-${at + 1}`) ?? byId("direction") ?? byId("onward"))?.focus();
      },
    });
  return [
    hint("Give each a number, all in the same unit. Only their ratios count."),
    valueList(sheet.labels, field),
    !sheet.member && sheet.weighs === "alternatives" && directionChoice(sheet),
    hasFault &&
      notice(
        "bad",
        { id: "cell-error", role: "alert" },
        "Write a plain number of 0 or more, such as 1500 or 1.5.",
      ),
    !hasFault && finding.problem && fading(finding, problemNotice(finding.problem)),
    localWeights(finding, placesOf(finding.value), "Weights from these values"),
  ];
}

function gradeList({ node, place }, grades) {
  const nodeIn = (model) => sheetAt(model, place).node;
  return nameList({
    thing: "grade",
    names: grades,
    addText: "Add a grade",
    isFixed: isFixed({ node: node.grades }),
    add: (model) => addGrade(nodeIn(model)),
    rename: (model, at, name) => renameGrade(nodeIn(model), grades[at], name),
    remove: (model, at) => setGrades(nodeIn(model), grades.toSpliced(at, 1)),
  });
}

export function ratingsSheet(sheet, whole) {
  const { node, place } = sheet;
  const grades = labelsOf(node.grades ?? {});
  const ratings = valuesOf(node, "ratings", sheet.order);
  const finding = ownFinding(sheet, whole);
  const { grades: scale, verdict } = finding.value ?? {};
  const options = [["", "Not graded"], ...grades.map((grade) => [grade, grade])];
  const choice = (label, id) =>
    select(id, ratings.get(label) ?? "", options, (grade) => enter(label, grade));
  const weigh = button("Weigh the grades", () => openSheet([...place.path, "grades"]), {
    id: "open-grades",
  });
  const worths = scale?.labels.map((grade, at) => `${grade} ${fixed(scale.values[at], 2)}`);
  return [
    hint("Give each a grade, and weigh the grades against each other."),
    valueList(sheet.labels, choice),
    node.grades && [h("h3", null, "The grades"), gradeList(sheet, grades), actions(weigh)],
    fading(
      finding,
      worths && hint(`They are worth: ${worths.join(", ")}.`),
      verdict && notice(TONES[verdict.status], null, verdict.message),
      finding.problem && problemNotice(finding.problem),
    ),
  ];
}
