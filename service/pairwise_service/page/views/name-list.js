// A list of names that can be added to, renamed and removed.

import { focusSoon, h } from "../dom.js";
import { edit } from "../state/store.js";
import { button, firstFew, iconButton, quoted, setFold } from "./controls.js";
import { nameField } from "./fields.js";

const MOST_AT_FIRST = 40;

/** `add(model)`, `rename(model, at, name)` and `remove(model, at)` alter the model. */
export function nameList({ thing, names, addText, isFixed, add, rename, remove }) {
  const item = (name, at) => {
    const id = `${thing}-${at}`;
    const removeIt = () => {
      edit(`remove ${name}`, (model) => remove(model, at), { toast: `Removed ${quoted(name)}.` });
      focusSoon(`remove-${thing}-${Math.max(at - 1, 0)}`);
    };
    const field = nameField({
      id,
      name,
      label: `Name of ${thing} ${at + 1}`,
      others: () => names.toSpliced(at, 1),
      rename: (typed) => edit(`rename ${name}`, (model) => rename(model, at, typed), { run: id }),
      nextId: at + 1 < names.length ? `${thing}-${at + 1}` : `add-${thing}`,
    });
    const isNeeded = names.length <= 2;
    const attributes = { id: `remove-${id}`, "aria-disabled": isNeeded };
    const remover = iconButton("×", `Remove ${name}`, isNeeded ? null : removeIt, attributes);
    return h("li", null, h("div.row", null, field, !isFixed && remover));
  };
  const addOne = () => {
    edit(addText.toLowerCase(), add);
    if (names.length >= MOST_AT_FIRST) setFold(thing, true);
    focusSoon(`${thing}-${names.length}`);
  };
  const [shown, more] = firstFew(thing, names, MOST_AT_FIRST);
  return [
    names.length > 0 && h("ul.names", null, shown.map(item)),
    more,
    !isFixed && button(addText, addOne, { id: `add-${thing}`, class: "add" }),
  ];
}
