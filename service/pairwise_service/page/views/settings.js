// The switches for how results are worked out. They are options of the model, and are saved with it.

import { h } from "../dom.js";
import { DEFAULTS, optionsOf } from "../model/requests.js";
import { kindOf } from "../model/shape.js";
import { everyMember } from "../model/structure.js";
import { edit, work } from "../state/store.js";
import { button, fold, hint, labelled, select, unseen } from "./controls.js";

/** Each choice is its value, its name, and what it does. The first holds where none is set. */
const SWITCHES = {
  method: {
    title: "Method",
    choices: [
      [
        "auto",
        "Automatic",
        "The eigenvector if every pair is answered, and else the geometric mean. Buckley’s for triples.",
      ],
      [
        "eigenvector",
        "Eigenvector",
        "Saaty’s. With missing pairs it marks down what was seldom compared.",
      ],
      ["geometric", "Geometric mean", "Least squares on the logarithms of the answers."],
      ["column_mean", "Column mean", "The mean of the normalised columns, as spreadsheets do it."],
      [
        "buckley",
        "Buckley’s fuzzy",
        "Uses whole triples. If there are none, 3 counts as (2, 3, 4).",
      ],
    ],
  },
  random_index: {
    title: "Random index",
    choices: [
      ["pattern", "By pattern", "The CI of random answers to the very pairs that were answered."],
      ["simulated", "Simulated table", "From many random matrices, scaled for missing pairs."],
      [
        "saaty1980",
        "Saaty’s 1980 table",
        "The table in most textbooks: 0.58, 0.90, 1.12 and so on.",
      ],
    ],
  },
  threshold: {
    title: "Largest ratio that passes",
    choices: [0.1, 0.05, 0.15, 0.2].map((bar) => [bar, String(bar)]),
  },
  repeats: {
    title: "Repeated pairs",
    choices: [
      [null, "Must agree", "Different answers to one pair are a fault."],
      ["average", "Averaged", "They count once, by their geometric mean. The grid shows the last."],
    ],
  },
  pooling: {
    title: "Pooling",
    applies: (model) => everyMember(model).length > 0,
    choices: [
      ["completed", "Completed", "Each member’s gaps are first filled from their own answers."],
      ["answered", "As answered", "Each pair is pooled over those who answered it."],
    ],
  },
  aggregate: {
    title: "Combine members’",
    applies: (model) => model.root && everyMember(model).length > 0,
    choices: [
      ["judgments", "Answers", "The group answers as one, at each node."],
      ["scores", "Scores", "Each member decides alone, and the scores are averaged."],
    ],
  },
  mode: {
    title: "Synthesis",
    applies: (model) => model.root,
    choices: [
      [null, "Automatic", "Ideal if there are grades, and else distributive."],
      ["distributive", "Distributive", "The alternatives share out each criterion’s weight."],
      ["ideal", "Ideal", "The best at a criterion gets its whole weight."],
      ["product", "Product", "Scores are multiplied, so a weakness is hard to make up for."],
    ],
  },
};

export function setOption(name, value) {
  edit("change a setting", (model) => {
    if (value === null) delete model[name];
    else model[name] = value;
  });
}

const midSentence = (text) => text.replace(/^(?!Saaty|Buckley)./, (first) => first.toLowerCase());

function switchFor(name, options) {
  const { title, choices } = SWITCHES[name];
  const value = options[name] ?? choices[0][0];
  const [, text = String(value), explanation] = choices.find(([own]) => own === value) ?? [];
  const control = labelled(
    title,
    select(`option-${name}`, value, choices, (chosen) => setOption(name, chosen)),
  );
  return {
    summary: `${title}: ${midSentence(text)}`,
    control: [control, explanation && hint(explanation)],
  };
}

const otherOption = ([name, value]) =>
  h(
    "li",
    null,
    h("code", null, `${name}: ${JSON.stringify(value)}`),
    button(["Drop", unseen(` ${name}`)], () => setOption(name, null), { class: "quiet" }),
  );

/** Which method an automatic choice came to. In a tree it is made at each node. */
function methodUsed({ value, stale }) {
  const parts = value?.nodes ?? [value?.aggregated_judgments ?? value];
  const used = SWITCHES.method.choices.filter(([own]) =>
    parts.some((part) => part?.method === own),
  );
  return !stale && used.length > 0
    ? ` (${used.map(([, text]) => midSentence(text)).join(" and ")})`
    : "";
}

export function settings(whole) {
  const { model } = work;
  const kind = kindOf(model);
  const options = optionsOf(model);
  const names =
    kind === "best_worst"
      ? []
      : Object.keys(SWITCHES).filter(
          (name) => !SWITCHES[name].applies || SWITCHES[name].applies(model),
        );
  const others = Object.entries(options).filter(
    ([name, value]) =>
      !names.includes(name) && model[name] != null && value !== DEFAULTS[kind][name],
  );
  if (!names.length && !others.length) return null;
  const switches = new Map(names.map((name) => [name, switchFor(name, options)]));
  const inUse = names
    .filter((name) => options[name] != null)
    .map(
      (name) => switches.get(name).summary + (options[name] === "auto" ? methodUsed(whole) : ""),
    );
  const isDefault = Object.entries(DEFAULTS[kind]).every(
    ([name, value]) => options[name] === value,
  );
  return h(
    "div.section",
    null,
    inUse.length > 0 &&
      h(
        "p.hint",
        { id: "in-use" },
        `${inUse.join(". ")}.`,
        isDefault && " These allow for missing pairs.",
      ),
    fold("settings", "Settings", () => [
      h(
        "div.settings",
        null,
        [...switches.values()].map(({ control }) => control),
      ),
      others.length > 0 && [
        hint("Also in force:"),
        h("ul.suggestions", null, others.map(otherOption)),
      ],
    ]),
  );
}
