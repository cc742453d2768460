// What the page has to say about itself: the key, the storage, the file, and the last step.

import { byId, download, focusSoon, h } from "../dom.js";
import { counted } from "../model/numbers.js";
import { messagesOf } from "../model/warnings.js";
import { useKey } from "../service/api.js";
import { openQuestions, saveModel } from "../service/files.js";
import { retryFailed } from "../service/queries.js";
import { discardUnreadable } from "../state/storage.js";
import { show, undo, view, work } from "../state/store.js";
import {
  actions,
  button,
  choiceButtons,
  doubtNotices,
  fold,
  hint,
  iconButton,
  lines,
  notice,
  scroller,
} from "./controls.js";

const STORAGE_TROUBLES = {
  full: "This browser’s storage is full or switched off, so a reload would lose your latest work.",
  damaged: "The work stored in this browser is damaged, and cannot be opened.",
  newer: "The work stored in this browser is from a newer version of this page.",
};

export function keyForm() {
  const onsubmit = (event) => {
    event.preventDefault();
    useKey(byId("key").value);
    retryFailed();
    if (view.reading?.problem?.status === 401) view.reading.retry({});
  };
  return (
    view.keyPrompt &&
    h(
      "form.notice.doubt.actions",
      { id: "key-form", onsubmit },
      h("label", { for: "key" }, view.keyPrompt),
      h("input", { id: "key", type: "password", autocomplete: "off", required: true }),
      h("button.primary", null, "Use this key"),
    )
  );
}

export function storageNotice() {
  if (!view.storage) return null;
  const { trouble, text } = view.storage;
  const isKept = text != null;
  return notice(
    "doubt",
    { id: "storage-notice", class: trouble, role: "alert" },
    h(
      "p",
      null,
      STORAGE_TROUBLES[trouble],
      isKept && " It is left as it is, and nothing new is stored until you discard it.",
    ),
    actions(
      isKept &&
        button("Download the stored work", () => download("stored-work.json", new Blob([text]))),
      isKept && button("Discard it", discardUnreadable),
      button("Save the present model", saveModel),
    ),
  );
}

function attempt({ name, isUnderWay, problem, retry, doubts, notes }) {
  if (isUnderWay) return hint(`Reading ${name}…`);
  const close = (text) => button(text, () => show({ reading: null }), { class: "quiet" });
  if (!problem) {
    const rest = notice("plain", null, lines(messagesOf(notes)), actions(close("Dismiss")));
    return [doubtNotices(doubts, retry), notes.length ? rest : actions(close("Dismiss"))];
  }
  const choices = problem.choices ?? [];
  const lead = choices.length ? `A question about ${name}. ` : `Could not open ${name}. `;
  return notice(
    choices.length ? "doubt" : "bad",
    null,
    h("p", null, h("strong", null, lead), problem.detail),
    h("p", null, "The work below is still the earlier one."),
    actions(choiceButtons(choices, retry), close(choices.length ? "Cancel" : "Dismiss")),
  );
}

function sourceDoubts(source) {
  const open = openQuestions.get(source);
  if (open) return doubtNotices(open.doubts, open.retry);
  const doubts = (source.doubts ?? []).map((message) => ({ message }));
  const cure = hint(`To have it read in another way, open ${source.name} again.`);
  return doubts.length > 0 && [doubtNotices(doubts), cure];
}

function sourceNotes({ name, found, notes }) {
  const details = () => [
    notes.length > 0 && [h("h2", null, "Assumed or noticed"), lines(notes)],
    found.length > 0 && [h("h2", null, "Tables found"), lines(found)],
  ];
  if (found.length < 2 && !notes.length) return hint([`Read ${name}.`, ...found].join(" "));
  const summary = `What was read from ${name}${notes.length ? `, with ${counted(notes.length, "note")}` : ""}`;
  return h(
    "div.source",
    null,
    fold("source", summary, () => scroller("What was read", details())),
  );
}

export const readingNotes = () =>
  h(
    "div",
    { id: "file-notes", role: "status", tabindex: -1 },
    view.reading ? attempt(view.reading) : !view.wins && work.source && sourceNotes(work.source),
    !view.wins && work.source && sourceDoubts(work.source),
  );

export function toast() {
  const { text, offersUndo } = view.toast ?? {};
  const dismiss = () => {
    show({ toast: null });
    focusSoon("undo", { preventScroll: true });
  };
  const onanimationend = () => show({ toast: null });
  const content = [
    h("span", null, text),
    offersUndo && button("Undo that", undo),
    iconButton("×", "Dismiss", dismiss),
  ];
  return h(
    "div",
    { id: "toast", role: "status" },
    text && h("div", { key: text, onanimationend }, content),
  );
}
