// The page, from the bottom up:
//   model/    the decision, as a plain request body, and the edits to it
//   state/    the work, its undo and its storage
//   service/  calls to the API: analyses, files and jobs
//   views/    functions from all that to elements, which dom.js draws

import { byId, patch } from "./dom.js";
import { EXAMPLE_RANKING } from "./model/starts.js";
import { acceptDropsAndPastes } from "./service/files.js";
import { forgetUnasked, isWaiting } from "./service/queries.js";
import { resumeWork } from "./state/storage.js";
import { on, redo, redraw, undo } from "./state/store.js";
import { PHONE } from "./views/controls.js";
import { frame } from "./views/frame.js";

on("redraw", () => {
  patch(byId("app"), frame());
  forgetUnasked();
  byId("app").toggleAttribute("data-waiting", isWaiting());
});

document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  const hasOwnUndo = event.target.closest("#key, #pasted");
  if (!(event.ctrlKey || event.metaKey) || event.altKey || hasOwnUndo) return;
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) redo();
  else undo();
});

PHONE.addEventListener("change", redraw);
acceptDropsAndPastes();
resumeWork(EXAMPLE_RANKING);
