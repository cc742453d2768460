import { button, byId, element } from "./dom.js";

const MOST_EDITABLE = 30;

const rounded = (number, digits) => String(Number(number.toPrecision(digits)));

export function showRatio(ratio, digits = 3) {
  const text = rounded(Math.max(ratio, 1 / ratio), digits);
  return ratio >= 1 || text === "1" ? text : `1/${text}`;
}

/** Only for show: the service reads the cell that was typed, and derives the mirror itself. */
function mirrorText(text) {
  const parts = text.normalize("NFKC").replaceAll(",", ".").split(/[/:⁄]/).map(Number);
  const ratio = parts[0] / (parts[1] ?? 1);
  return parts.length <= 2 && ratio > 0 && Number.isFinite(ratio) ? showRatio(1 / ratio) : "";
}

export class Grid {
  /** `cells` holds what was typed. Of each pair, at most one cell is not empty. */
  constructor(onChange) {
    this.onChange = onChange;
    this.table = byId("grid");
  }

  load(labels, cells) {
    this.labels = labels;
    this.cells = cells;
    this.draw();
    this.onChange();
  }

  loadNumbers(labels, matrix) {
    const kept = (ratio, i, j) => ratio > 1 || (ratio === 1 && i < j);
    const text = (ratio, i, j) => (kept(ratio, i, j) ? showRatio(ratio, 12) : "");
    this.load(labels, matrix.map((row, i) => row.map((ratio, j) => text(ratio, i, j))));
  }

  get judgments() {
    return { labels: this.labels, matrix: this.cells };
  }

  add() {
    let number = this.labels.length + 1;
    while (this.labels.includes(`Option ${number}`)) number += 1;
    const cells = this.cells.map((row) => [...row, ""]);
    this.load([...this.labels, `Option ${number}`], [...cells, cells[0].map(() => "")]);
    this.input(this.labels.length - 1, "label")?.select();
  }

  remove(at) {
    const without = (items) => items.filter((_, index) => index !== at);
    this.load(without(this.labels), without(this.cells).map(without));
    this.input(Math.max(at - 1, 0), "label").focus();
  }

  clear() {
    this.load(this.labels, this.cells.map((row) => row.map(() => "")));
  }

  set(i, j, text) {
    this.cells[i][j] = text;
    this.cells[j][i] = "";
    this.refresh(i, j);
    this.refresh(j, i);
    this.onChange();
  }

  input(i, j) {
    return byId(`cell-${i}-${j}`);
  }

  /** The cell of a pair that the user typed in, or else the upper one. */
  locate(a, b) {
    const [i, j] = [a, b].map((label) => this.labels.indexOf(label));
    return this.cells[j][i] ? [j, i] : [i, j];
  }

  mark(i, j, kind, note = "") {
    const input = this.input(i, j);
    if (!input) return;
    if (kind === "invalid") {
      input.setAttribute("aria-invalid", "true");
      input.setAttribute("aria-describedby", "cell-error");
    } else {
      input.classList.add(kind);
    }
    input.nextSibling.textContent = note;
  }

  unmark() {
    for (const input of this.table.querySelectorAll("input")) {
      input.removeAttribute("aria-invalid");
      input.removeAttribute("aria-describedby");
      input.classList.remove("doubtful", "next");
      input.nextSibling.textContent = "";
    }
  }

  refresh(i, j) {
    const input = this.input(i, j);
    if (!input) return;
    const text = this.cells[i][j] || mirrorText(this.cells[j][i]);
    if (input.value !== text) input.value = text;
    input.classList.toggle("mirror", Boolean(this.cells[j][i]));
    input.ariaLabel = `${this.labels[i]} against ${this.labels[j]}`;
  }

  refreshAll() {
    this.labels.forEach((label, i) => {
      Object.assign(this.table.rows[0].cells[i + 1], { textContent: label, title: label });
      const remover = this.table.rows[i + 1].querySelector("button");
      remover.ariaLabel = `Remove ${label}`;
      this.labels.forEach((_, j) => this.refresh(i, j));
    });
  }

  draw() {
    if (this.labels.length > MOST_EDITABLE) {
      const note = `${this.labels.length} alternatives are too many to edit here.`;
      this.table.replaceChildren(element("caption", {}, note));
      return;
    }
    const heads = this.labels.map(() => element("th", { scope: "col" }));
    const rows = this.labels.map((_, i) => this.row(i));
    this.table.replaceChildren(element("tr", {}, element("td"), ...heads), ...rows);
    this.refreshAll();
  }

  row(i) {
    const rename = ({ target }) => {
      this.labels[i] = target.value;
      this.refreshAll();
      this.onChange();
    };
    const name = { value: this.labels[i], ariaLabel: `Name of alternative ${i + 1}`, oninput: rename };
    const answer = (j) => this.field(i, j, { oninput: ({ target }) => this.set(i, j, target.value) });
    const remove = button("×", () => this.remove(i), { disabled: this.labels.length <= 2 });
    return element(
      "tr",
      {},
      element("th", { scope: "row" }, ...this.field(i, "label", name)),
      ...this.labels.map((_, j) => element("td", {}, ...(i === j ? ["1"] : answer(j)))),
      element("td", {}, remove),
    );
  }

  field(i, j, properties) {
    const onkeydown = (event) => {
      const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      const onward = this.input(i + step, j) ?? this.input(i + 2 * step, j);
      onward?.focus();
      onward?.select();
    };
    const common = { id: `cell-${i}-${j}`, autocomplete: "off", onkeydown };
    return [element("input", { ...common, ...properties }), element("small")];
  }
}
