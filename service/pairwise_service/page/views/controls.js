// The small parts that all views are made of.

import { h } from "../dom.js";
import { percent } from "../model/numbers.js";
import { isAboutInput, retryFailed } from "../service/queries.js";
import { show, view } from "../state/store.js";

export const PHONE = matchMedia("(max-width: 46rem)");

export const button = (text, onclick, attributes) =>
  h("button", { type: "button", onclick, ...attributes }, text);

/** A button that shows a sign, and is known by its `name`. */
export const iconButton = (sign, name, onclick, attributes) =>
  button(sign, onclick, { class: "icon", "aria-label": name, title: name, ...attributes });

/** `options` are `[value, text]` pairs. A value that is none of them is shown as it is. */
export function select(id, value, options, onChoose, attributes) {
  const all = options.some(([own]) => own === value)
    ? options
    : [...options, [value, String(value)]];
  const onchange = ({ target }) => onChoose(all[target.selectedIndex][0]);
  const items = all.map(([own, text]) => h("option", { value: String(own) }, text));
  return h("select", { id, value: String(value), onchange, ...attributes }, items);
}

export const labelled = (text, control) =>
  h("div.labelled", null, h("label", { for: control.attributes.id }, text), control);

/** A part that is folded away until wanted. `content` is a function, called only while it is open. */
export function fold(name, summary, content, isOpenAtFirst = false) {
  const open = view.folds[name] ?? isOpenAtFirst;
  const onclick = (event) => {
    event.preventDefault();
    setFold(name, !open);
  };
  const heading = h("summary", { onclick }, summary);
  return h("details", { id: `${name}-fold`, open }, heading, open && content());
}

export const setFold = (name, open) => show({ folds: { ...view.folds, [name]: open } });

/** `tone` is good, bad, doubt or plain. */
export const notice = (tone, attributes, ...content) =>
  h(`div.notice.${tone}`, attributes, ...content);

export const hint = (...content) => h("p.hint", null, ...content);
export const actions = (...buttons) => h("div.actions", null, ...buttons);
export const unseen = (text) => h("span.unseen", null, text);
export const quoted = (name) => `“${name}”`;

/** Content from a query's answer. It fades out while that answer belongs to earlier input. */
export const fading = (answer, ...content) =>
  h("div.fading", { class: answer.stale && "stale" }, ...content);

export const problemNotice = (problem, attributes) =>
  notice(
    "bad",
    attributes,
    h("p", null, problem.detail),
    !isAboutInput(problem) && actions(button("Try again", retryFailed)),
  );

export const lines = (texts, attributes) =>
  texts.length > 0 &&
  h(
    "ul",
    attributes,
    texts.map((text) => h("li", null, text)),
  );

/** `retry` is given the options of the choice that is pressed. */
export const choiceButtons = (choices, retry) =>
  choices.map(({ label, options }) => button(label, () => retry(options)));

export const doubtNotices = (doubts, retry) =>
  doubts.map(({ message, choices }) =>
    notice(
      "doubt",
      null,
      h("p", null, h("strong", null, "Doubt: "), message),
      choices && actions(choiceButtons(choices, retry)),
    ),
  );

/** Whatever may be wider or taller than its card scrolls, by keyboard too. */
export const scroller = (name, content) =>
  h("div.scroll", { role: "group", "aria-label": name, tabindex: 0 }, content);

/** The first cell of each row heads it. */
export function table(id, name, heads, rows) {
  const cell = (content, at) => (at ? h("td", null, content) : h("th", { scope: "row" }, content));
  const head = heads.map((text) => h("th", { scope: "col" }, text));
  const body = rows.map((row) => h("tr", null, row.map(cell)));
  const parts = [h("thead", null, h("tr", null, head)), h("tbody", null, body)];
  return scroller(name, h("table.list", { id }, parts));
}

/** A label, its share, and a bar of `parts`, each `{ share, colour, title }`. `top` fills the width. */
export function barItem(label, share, top, parts = [{ share }]) {
  const piece = (part) =>
    h("span", {
      title: part.title,
      style: { width: percent(part.share / top, 3), "--colour": part.colour ?? "var(--accent)" },
    });
  const bar = h("div.bar", null, parts.map(piece));
  return h("li", null, h("span", null, label), h("strong", null, percent(share)), bar);
}

export const paletteColour = (at) => `var(--palette-${at % 10})`;

/** The first `most` items, and a button for the rest if there are more. */
export function firstFew(name, items, most) {
  if (items.length <= most) return [items, null];
  const isWhole = view.folds[name];
  const text = isWhole ? `Show the first ${most}` : `Show all ${items.length}`;
  const toggle = button(text, () => setFold(name, !isWhole), { class: "quiet" });
  return [isWhole ? items : items.slice(0, most), toggle];
}

export function jobProgress(job, name) {
  const state = job.status === "running" ? "Running…" : "Waiting for a worker…";
  const bar = h("progress", { max: 1, value: job.progress, "aria-label": `Progress of ${name}` });
  return [bar, h("span.hint", null, state)];
}
