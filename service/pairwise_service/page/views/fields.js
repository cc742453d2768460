// Text fields that change the model with each keystroke. While one is being typed in, it shows the
// very text that was typed, which is the view's `draft`.

import { byId, h } from "../dom.js";
import { nameFault } from "../model/structure.js";
import { endRun, show, view } from "../state/store.js";
import { quoted } from "./controls.js";

const draftOf = (id) => (view.draft?.id === id ? view.draft : null);
const selectAll = ({ target }) => target.select();

/** `onType(text)` edits the model. If it cannot, it returns why. */
function typing({ id, value, onType, onLeave, ...attributes }) {
  const oninput = ({ target }) => {
    const before = draftOf(id)?.before ?? value;
    const fault = onType(target.value);
    show({ draft: { id, text: target.value, before, fault } });
  };
  const onblur = () => {
    const draft = draftOf(id);
    if (draft) onLeave?.(draft);
    if (draft) show({ draft: null });
    endRun();
  };
  const text = draftOf(id)?.text ?? value;
  return {
    id,
    value: text,
    autocomplete: "off",
    oninput,
    onblur,
    onfocus: selectAll,
    ...attributes,
  };
}

/** Entering it selects its text, so that typing replaces the number. */
export const numberField = (attributes) =>
  h("input", typing({ onclick: selectAll, ...attributes }));

/** A name, which wraps so that all of it shows. Enter moves on to `nextId`. */
export function nameField({ id, name, others, label, rename, nextId, ...attributes }) {
  const fault = draftOf(id)?.fault;
  const onType = (text) => {
    const typed = text.replace(/\s+/g, " ").trim();
    return nameFault(typed, others()) ?? (typed === name ? null : rename(typed));
  };
  const onLeave = (draft) => {
    if (!draft.fault) return;
    if (draft.before !== name) rename(draft.before);
    show({ toast: { text: `The name stays ${quoted(draft.before)}. ${draft.fault}` } });
  };
  const onkeydown = (event) => {
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    if (!fault) byId(nextId)?.focus();
  };
  const field = {
    ...typing({ id, value: name, onType, onLeave, onkeydown, ...attributes }),
    rows: Math.ceil(name.length / 22), // For browsers that cannot size a field by its content.
    spellcheck: "false",
    enterkeyhint: "next",
    "aria-label": label,
    "aria-invalid": fault ? true : null,
    "aria-describedby": fault ? `${id}-fault` : null,
  };
  const message = fault && h("small.error", { id: `${id}-fault`, role: "alert" }, fault);
  return h("div.name", null, h("textarea", field), message);
}
