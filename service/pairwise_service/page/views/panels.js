// What the toolbar's buttons unfold: ways to start, a place to paste, and ways to save.

import { byId, focusSoon, h } from "../dom.js";
import * as starts from "../model/starts.js";
import { openText, saveModel, saveReport, saveTemplate } from "../service/files.js";
import { begin, show, view, work } from "../state/store.js";
import { actions, button, hint, iconButton, notice, setFold } from "./controls.js";

function close() {
  const opener = `${view.panel}-button`;
  show({ panel: null });
  focusSoon(opener);
}

function panel(title, ...content) {
  const onkeydown = ({ key }) => key === "Escape" && close();
  const heading = h("h2", { id: "panel-title", tabindex: -1 }, title);
  const head = h("div.card-head", null, heading, iconButton("×", "Close", close));
  return h(
    "section.card",
    { id: "panel", "aria-labelledby": "panel-title", onkeydown },
    head,
    content,
  );
}

const tile = (title, text, onclick) =>
  button([h("strong", null, title), " ", h("span", null, text)], onclick, { class: "tile" });

const startFrom = (model, firstField) => () => {
  begin("start anew", model, null, null);
  setFold("outline", firstField ? true : undefined);
  focusSoon(firstField ?? "sheet-title");
};

function startPanel() {
  const isFirstVisit = work.model === starts.EXAMPLE_RANKING;
  const example = (text, model) => button(text, startFrom(model), { class: "link" });
  return panel(
    "Decide by comparing two things at a time",
    h(
      "div.tiles",
      null,
      tile(
        "A simple ranking",
        "Put a few things in order.",
        startFrom(starts.EMPTY_RANKING, "alternative-0"),
      ),
      tile(
        "A tree of criteria",
        "Choose on several grounds at once.",
        startFrom(starts.EMPTY_DECISION, "node-"),
      ),
      tile(
        "A group",
        "Pool several people’s answers.",
        startFrom(starts.EMPTY_GROUP, "alternative-0"),
      ),
      tile(
        "From a file",
        "A spreadsheet, a survey or a saved model. You can also drop it here.",
        () => byId("file").click(),
      ),
    ),
    isFirstVisit
      ? hint(
          "Below is an example to play with. See also ",
          example("a whole decision", starts.EXAMPLE_DECISION),
          ".",
        )
      : hint(
          "Undo brings your work back. Examples: ",
          example("a ranking", starts.EXAMPLE_RANKING),
          " and ",
          example("a whole decision", starts.EXAMPLE_DECISION),
          ".",
        ),
  );
}

function pastePanel() {
  const onsubmit = (event) => {
    event.preventDefault();
    openText(byId("pasted").value);
  };
  return panel(
    "Paste from a spreadsheet",
    h(
      "form",
      { onsubmit },
      h("label.hint", { for: "pasted" }, "Copy the cells with their names, and paste them here."),
      h("textarea", { id: "pasted", rows: 6, required: true, wrap: "off", spellcheck: "false" }),
      actions(h("button.primary", null, "Read the cells")),
    ),
  );
}

function savePanel() {
  const { isUnderWay, problem } = view.saving ?? {};
  return panel(
    "Save",
    h(
      "div.tiles",
      null,
      tile("The model", "JSON, finished or not, to open again or send to the API.", saveModel),
      tile("A report to print", "One HTML page, with charts.", () => saveReport("html")),
      tile("A workbook", "Every result, for Excel.", () => saveReport("xlsx")),
      tile("A table", "The results as CSV.", () => saveReport("csv")),
      tile("Blank questions", "A workbook for others to fill in, which opens here.", saveTemplate),
    ),
    h(
      "div",
      { role: "status" },
      isUnderWay && hint("Writing the file…"),
      problem && notice("bad", null, `Nothing was saved. ${problem.detail}`),
    ),
  );
}

export const openPanel = () =>
  ({ start: startPanel, paste: pastePanel, save: savePanel })[view.panel]?.();
