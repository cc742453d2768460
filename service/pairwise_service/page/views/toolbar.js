import { byId, focusSoon, h } from "../dom.js";
import { openFile } from "../service/files.js";
import { redo, show, steps, undo, view } from "../state/store.js";
import { button } from "./controls.js";

function panelButton(text, panel) {
  const isOpen = view.panel === panel;
  const toggle = () => {
    show({ panel: isOpen ? null : panel, saving: null });
    if (!isOpen) focusSoon(panel === "paste" ? "pasted" : "panel-title");
  };
  return button(text, toggle, { id: `${panel}-button`, "aria-expanded": isOpen });
}

/** It keeps the focus when no step is left, which a disabled button would not. */
function stepButton(text, take, [step]) {
  const title = step ? `${text}: ${step.action}` : null;
  return button(text, take, { id: text.toLowerCase(), "aria-disabled": !step, title });
}

function onchange({ target }) {
  if (target.files.length) openFile(target.files[0]);
  target.value = "";
}

export const toolbar = () =>
  h(
    "div.toolbar",
    null,
    panelButton("Start anew", "start"),
    button("Open a file…", () => byId("file").click(), { id: "open" }),
    h("input", { id: "file", type: "file", hidden: true, onchange }),
    panelButton("Paste…", "paste"),
    !view.wins && panelButton("Save…", "save"),
    stepButton("Undo", undo, steps.undo.slice(-1)),
    stepButton("Redo", redo, steps.redo.slice(-1)),
  );
