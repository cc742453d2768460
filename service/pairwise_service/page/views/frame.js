// The whole page.

import { h } from "../dom.js";
import { sheetAt } from "../model/sheets.js";
import { wholeFinding } from "../service/findings.js";
import { view, work } from "../state/store.js";
import { notice } from "./controls.js";
import { groupLead } from "./group.js";
import { keyForm, readingNotes, storageNotice, toast } from "./notices.js";
import { outlineCard } from "./outline.js";
import { openPanel } from "./panels.js";
import { resultsCard } from "./results.js";
import { sheetCard } from "./sheet.js";
import { studyCard } from "./study.js";
import { toolbar } from "./toolbar.js";
import { winsCard } from "./wins.js";

const MOST_BESIDE_RESULTS = 7;

function desk() {
  const sheet = sheetAt(work.model, work.place);
  const whole = wholeFinding();
  const cards = [outlineCard(sheet, whole), sheetCard(sheet, whole), resultsCard(whole)];
  const isWide = sheet.labels.length > MOST_BESIDE_RESULTS;
  return [groupLead(whole), h("div.desk", { class: isWide && "wide" }, cards)];
}

/** Should a model defeat a view, it can still be saved or undone. */
function guardedDesk() {
  try {
    return view.wins ? winsCard() : desk();
  } catch (error) {
    reportError(error);
    const message = "The page cannot show this model. You can still save it, undo, or start anew.";
    return notice("bad", { role: "alert" }, message);
  }
}

export const frame = () => [
  h("header", null, h("h1", null, "Pairwise indices"), toolbar()),
  h("main", null, keyForm(), storageNotice(), openPanel(), readingNotes(), guardedDesk(), toast()),
  h(
    "footer",
    null,
    studyCard(),
    h("p.hint", null, h("a", { href: "docs" }, "The API behind this page")),
  ),
];
