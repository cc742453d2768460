// One question at a time: which, and how much. The service chooses the pair that tells the most.

import { focusSoon, h } from "../dom.js";
import { comparisonsOf, pairKey, setPair } from "../model/answers.js";
import { answerLike } from "../model/numbers.js";
import { skippedPairs } from "../service/findings.js";
import { editSheet, show, view } from "../state/store.js";
import { inWords, progressOf } from "./advice.js";
import { actions, button, fading, fold, hint, notice, quoted, unseen } from "./controls.js";

const STRENGTHS = [
  [2, "Slightly"],
  [3, "Moderately"],
  [4, "Moderately plus"],
  [5, "Strongly"],
  [6, "Strongly plus"],
  [7, "Very strongly"],
  [8, "Very, very strongly"],
  [9, "Extremely"],
];

const eitherWay = ({ a, b }) => pairKey(...[a, b].sort());

/** Each pair once, even where both its cells are filled. */
function answersOf({ holder, order }) {
  const pairs = comparisonsOf(holder, order).map((c) => [eitherWay(c), c]);
  return [...new Map(pairs).values()];
}

function setSkipped(sheet, pairs) {
  show({ skipped: { ...view.skipped, [sheet.id]: pairs }, question: null });
  focusSoon("question");
}

function record(sheet, a, b, cell) {
  const earlier = answersOf(sheet).find((c) => eitherWay(c) === eitherWay({ a, b }));
  const value = answerLike(earlier?.value, cell);
  editSheet(`answer ${a} against ${b}`, (copy) => setPair(copy, { a, b, value }));
  focusSoon("question");
}

/** What can be done with a question. `view.question` holds the side that was picked, if any. */
function movesFor(sheet, { a, b }) {
  const side = view.question?.side;
  return {
    side,
    pick: (picked) => show({ question: { a, b, side: picked } }),
    rate: (strength) => {
      if (strength === 1) record(sheet, a, b, 1);
      else if (side) record(sheet, a, b, side === a ? strength : `1/${strength}`);
    },
    skip: () => {
      const key = eitherWay({ a, b });
      if (answersOf(sheet).some((c) => eitherWay(c) === key)) record(sheet, a, b, null);
      setSkipped(sheet, [...skippedPairs(sheet), key]);
    },
  };
}

function choices({ a, b }, { side, pick, rate, skip }) {
  const sideButton = (label) =>
    button(label, () => pick(label), { class: "side", "aria-pressed": side === label });
  const strength = ([value, word]) =>
    button([h("b", null, value), " ", word], () => rate(value), { "aria-disabled": !side });
  return [
    h(
      "div.sides",
      null,
      sideButton(a),
      button([h("b", null, 1), " Equal"], () => rate(1)),
      sideButton(b),
    ),
    h(
      "p",
      { id: "how-much" },
      side ? `${quoted(side)}, by how much?` : "Pick one, and then say by how much.",
    ),
    h("div.strengths", { role: "group", "aria-labelledby": "how-much" }, STRENGTHS.map(strength)),
    actions(
      button("Skip this pair", skip),
      h("span.hint.keys", null, "Keys: ← or →, then 1 to 9. S skips."),
    ),
  ];
}

function shortcuts({ a, b }, { pick, rate, skip }) {
  return (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === "ArrowLeft" || key === "ArrowRight") pick(key === "ArrowLeft" ? a : b);
    else if (/^[1-9]$/.test(key)) rate(Number(key));
    else if (key.toLowerCase() === "s") skip();
    else return;
    event.preventDefault();
  };
}

function wording({ weighs, names }) {
  if (weighs === "criteria") return "Which matters more?";
  return names.length ? "Which is better?" : "Which comes first for you?";
}

export function questionCard(sheet, advice) {
  const skipped = skippedPairs(sheet);
  const isFresh = ({ a, b }) => !skipped.includes(eitherWay({ a, b }));
  const pair = view.question ?? advice.value?.ask_next.find(isFresh);
  const isLive = pair && (view.question || !advice.stale);
  const moves = pair && movesFor(sheet, pair);
  const progress = advice.value && progressOf(advice.value);
  const size = sheet.labels.length;
  const canAskAgain = !pair && advice.value?.ask_next.length > 0;
  const heading = pair
    ? [wording(sheet), isLive && unseen(` ${pair.a} or ${pair.b}`)]
    : advice.value
      ? "No questions are left"
      : "Questions";
  return h(
    "div.question",
    { onkeydown: isLive ? shortcuts(pair, moves) : null },
    h(
      "div.card-head",
      null,
      h("h3", { id: "question", tabindex: -1, "aria-live": "polite" }, heading),
      hint(`${answersOf(sheet).length} of ${(size * (size - 1)) / 2} pairs answered`),
    ),
    pair && h("div.fading", { class: !isLive && "stale", inert: !isLive }, choices(pair, moves)),
    h(
      "div",
      { id: "progress-note", role: "status" },
      fading(advice, progress && notice(progress.tone, null, progress.text)),
    ),
    canAskAgain && actions(button("Ask the skipped pairs again", () => setSkipped(sheet, []))),
  );
}

export function answersSoFar(sheet) {
  const answers = answersOf(sheet);
  const item = ({ a, b, value }) => {
    const askAgain = () => {
      show({ question: { a, b } });
      focusSoon("question");
    };
    return h(
      "li",
      null,
      h("span", null, inWords(a, b, value)),
      button(["Change", unseen(` ${a} against ${b}`)], askAgain, { class: "quiet" }),
    );
  };
  return (
    answers.length > 0 &&
    fold(
      "answers",
      "The answers so far",
      () => h("ul.suggestions", null, answers.map(item)),
      Boolean(sheet.member),
    )
  );
}
