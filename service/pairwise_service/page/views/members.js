// A group's members, each of whom can be opened, the pairs that they dispute, and their pooled answers.

import { focusSoon, h } from "../dom.js";
import { fixed, showRatio } from "../model/numbers.js";
import { kindOf } from "../model/shape.js";
import { addMember, everyMember, isFixed, memberNames, removeMember } from "../model/structure.js";
import { groupFinding, isUnfinished } from "../service/findings.js";
import { edit, view, work } from "../state/store.js";
import {
  actions,
  button,
  fading,
  firstFew,
  fold,
  hint,
  labelled,
  problemNotice,
  quoted,
  select,
  setFold,
  table,
} from "./controls.js";
import { nameField } from "./fields.js";
import { figures, localWeights } from "./figures.js";
import { shownGrid } from "./grid.js";
import { groupStats, groupsOf } from "./group.js";
import { openSheet } from "./outline.js";
import { setOption } from "./settings.js";
import { chip, memberStatus } from "./status.js";

const MOST_AT_FIRST = 10;
const MOST_DISPUTED = 5;
const BARS = [
  [null, "Everyone"],
  ...[0.1, 0.15, 0.2, 0.3].map((bar) => [bar, `Ratio up to ${bar}`]),
];

export const firstChoices = (ranking) =>
  ranking
    ?.filter(({ rank }) => rank === 1)
    .map(({ label }) => label)
    .join(", ");

function firstChoice({ result, priorities }, labels) {
  if (!priorities) return firstChoices(result?.ranking);
  const top = Math.max(...priorities);
  return labels.filter((_, at) => priorities[at] > top - 1e-12).join(", ");
}

function memberTable({ node, place }, group) {
  const outcomes = new Map(group.value?.members.map((outcome) => [outcome.name, outcome]));
  const row = ([at, { name }]) => {
    const outcome = outcomes.get(name);
    const opener = button(name, () => openSheet(place.path, at), {
      id: `member-${at}`,
      class: "link",
    });
    if (!outcome) return [opener, "", "", ""];
    const isLeftOut = !outcome.counted && outcome.verdict;
    const cells = [
      [chip(memberStatus(outcome)), isLeftOut && h("small", null, " left out")],
      fixed(outcome.verdict?.consistency_ratio),
      firstChoice(outcome, group.value.labels),
    ];
    return [opener, ...cells.map((cell) => fading(group, cell))];
  };
  const fails = ([, { name }]) =>
    outcomes.has(name) && memberStatus(outcomes.get(name)).tone === "bad";
  const listed = [...node.members.entries()].filter((entry) => !view.folds.failing || fails(entry));
  const [shown, more] = firstFew("members", listed, MOST_AT_FIRST);
  const add = () => {
    edit("add a member", (model) => addMember(model, place.path));
    openSheet(place.path, node.members.length);
  };
  return [
    table("members", "Members", ["Member", "Consistency", "Ratio", "First choice"], shown.map(row)),
    actions(more, !isFixed({ node }) && button("Add a member", add, { class: "add" })),
  ];
}

function filters() {
  const bar = work.model.max_consistency_ratio ?? null;
  const lists = [
    [false, "All members"],
    [true, "Those who fail"],
  ];
  return actions(
    labelled(
      "Count",
      select("filter", bar, BARS, (chosen) => setOption("max_consistency_ratio", chosen)),
    ),
    labelled(
      "List",
      select("listed", Boolean(view.folds.failing), lists, (only) => setFold("failing", only)),
    ),
  );
}

function disputes(group) {
  const row = ({ a, b, lowest, highest, spread }) => [
    `${a} against ${b}`,
    `${showRatio(lowest)} to ${showRatio(highest)}`,
    `×${fixed(Math.exp(spread), 1)}`,
  ];
  const rows = group.value?.disputed?.slice(0, MOST_DISPUTED).map(row) ?? [];
  return (
    rows.length > 0 && [
      h("h3", null, "Most disputed pairs"),
      fading(
        group,
        table("disputed", "Most disputed pairs", ["Pair", "Answers", "Typical spread"], rows),
      ),
    ]
  );
}

function pooledAnswers(group, pooled) {
  return fold("pooled", "The pooled answers", () => [
    hint(
      "Each cell is the members’ geometric mean. Contradictions cancel out in a mean, so its ratio says little about them.",
    ),
    fading(
      group,
      shownGrid("The pooled answers", pooled.labels, pooled.fuzzy_steps?.matrix ?? pooled.matrix),
    ),
    figures(group, pooled, "Consistency of the pooled answers"),
  ]);
}

export function membersSheet(sheet, whole) {
  const group = groupFinding(sheet, whole);
  const pooled = group.value?.aggregated_judgments;
  const isNode = kindOf(work.model) === "hierarchy";
  const differsFromLead = isNode && !(whole.value && groupsOf(whole.value).length === 1);
  return [
    differsFromLead && group.value && fading(group, groupStats([group.value], group.value)),
    isUnfinished(group) ? hint("Open a member to give their answers.") : filters(),
    isNode && group.problem && !isUnfinished(group) && fading(group, problemNotice(group.problem)),
    memberTable(sheet, group),
    disputes(group),
    isNode && localWeights(group, pooled?.ranking, "The group’s weights here"),
    pooled && pooledAnswers(group, pooled),
  ];
}

/** Renames or removes the open member. */
export function memberControls({ member, node, place }) {
  const { name } = member;
  const rename = (typed) => {
    const change = (model) => {
      for (const each of everyMember(model)) if (each.name === name) each.name = typed;
    };
    edit(`rename ${name}`, change, { run: "member-name" });
  };
  const others = () => memberNames(work.model).filter((each) => each !== name);
  const remove = () => {
    const options = { toast: `Removed ${quoted(name)}.`, place: { ...place, member: null } };
    edit(`remove ${name}`, (model) => removeMember(model, place.path, place.member), options);
    focusSoon("sheet-title");
  };
  return fold("member", "This member", () => [
    nameField({ id: "member-name", name, label: "Name of this member", others, rename }),
    member.weight != null && hint(`Counts with a weight of ${member.weight}.`),
    node.members.length > 1 && actions(button("Remove this member", remove)),
  ]);
}
