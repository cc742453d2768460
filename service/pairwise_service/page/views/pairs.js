// Answering pairs, in the grid or one question at a time.

import { h } from "../dom.js";
import { clearAnswers, hasAnswers } from "../model/answers.js";
import { adviceFinding, pairsFinding } from "../service/findings.js";
import { keepWork } from "../state/storage.js";
import { editSheet, show, view, work } from "../state/store.js";
import { doubtsNotice, doubtsOf, faultNotice, nextNotice, overruledNotice } from "./advice.js";
import { button, fading, PHONE } from "./controls.js";
import { figures, localWeights } from "./figures.js";
import { answerGrid } from "./grid.js";
import { answersSoFar, questionCard } from "./questions.js";

/** Settled once, so that turning a phone does not change it. */
const FIRST_WAY = PHONE.matches ? "questions" : "grid";

function wayButton(text, way, chosen) {
  const choose = () => {
    show({ way, question: null });
    keepWork();
  };
  return button(text, choose, { "aria-pressed": way === chosen });
}

function clearButton({ holder, order }) {
  const isEmpty = !hasAnswers(holder, order);
  const clear = () => {
    editSheet("clear the answers", (copy) => clearAnswers(copy.holder), {
      toast: "Cleared the answers.",
    });
    show({ skipped: {} });
  };
  return button("Clear the answers", isEmpty ? null : clear, {
    class: "quiet",
    "aria-disabled": isEmpty,
  });
}

/** `onward` comes right after the answers, and before their figures. */
export function pairsSheet(sheet, _whole, onward) {
  const way = view.way ?? FIRST_WAY;
  const advice = adviceFinding(sheet);
  const analysis = pairsFinding(sheet);
  const doubts = doubtsOf(sheet, advice.value);
  const ways = [wayButton("Grid", "grid", way), wayButton("Questions", "questions", way)];
  const isGrid = way === "grid";
  const isWholeModel = sheet.holder === work.model;
  return [
    h(
      "div.ways",
      null,
      h("div.switch", { role: "group", "aria-label": "Way to answer" }, ways),
      clearButton(sheet),
    ),
    isGrid ? answerGrid(sheet, advice, doubts) : questionCard(sheet, advice),
    fading(
      advice,
      faultNotice(advice),
      doubtsNotice(sheet, advice.value, doubts, isGrid),
      overruledNotice(advice.value),
      isGrid && nextNotice(sheet, advice.value),
    ),
    onward,
    !isGrid && answersSoFar(sheet),
    !isWholeModel && localWeights(analysis, analysis.value?.ranking),
    figures(analysis, analysis.value),
  ];
}
