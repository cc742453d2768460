// Answers as a matrix. Of each pair one cell holds the answer, and the other mirrors it.

import { byId, focusSoon, h } from "../dom.js";
import { cellsOf, pairKey, setPair } from "../model/answers.js";
import { middleOf, mirrored, ratiosOf, showCell, showRatio, showRatios } from "../model/numbers.js";
import { editSheet, redraw, show, view } from "../state/store.js";
import { actions, labelled, quoted, scroller, select } from "./controls.js";
import { numberField } from "./fields.js";

/** A larger matrix is shown one block of this size at a time. */
const BLOCK = 40;
const MOVES = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  Enter: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

const cellId = (i, j) => `cell-${i}-${j}`;
const blockOf = (at) => at - (at % BLOCK);

export function focusPair({ labels }, { a, b }) {
  const [i, j] = [labels.indexOf(a), labels.indexOf(b)];
  show({ block: [blockOf(i), blockOf(j)] });
  focusSoon(cellId(i, j));
}

function move(event, i, j) {
  if (event.key === "Escape") return byId("grid-end").focus();
  const [down, right] = MOVES[event.key] ?? [];
  if (down === undefined || event.shiftKey || event.altKey || event.metaKey) return;
  const { selectionStart, selectionEnd, value } = event.target;
  const isWithinText = right < 0 ? selectionStart > 0 : right > 0 && selectionEnd < value.length;
  if (isWithinText) return;
  event.preventDefault();
  const step = (count) => byId(cellId(i + count * down, j + count * right));
  (step(1) ?? step(2) ?? event.target).focus(); // The second step crosses the diagonal.
  document.activeElement.select();
}

const fitsColumn = (label) =>
  label.length <= 30 && label.split(/\s/).every((word) => word.length <= 12);

/** No label is ever cut. Where one is too long for a column, rows and columns are numbered. */
function matrixTable(id, labels, cell) {
  const isNumbered = !labels.every(fitsColumn);
  const firsts = [0, 1].map((side) =>
    Math.min(view.block?.[side] ?? 0, blockOf(labels.length - 1)),
  );
  const [rows, columns] = firsts.map((first) => [...labels.keys()].slice(first, first + BLOCK));
  const head = (j) => h("th", { scope: "col", title: labels[j] }, isNumbered ? j + 1 : labels[j]);
  const row = (i) =>
    h(
      "tr",
      null,
      h("th", { scope: "row" }, h("div", null, isNumbered && h("b", null, `${i + 1} `), labels[i])),
      columns.map((j) => h("td", { class: i === j && "diagonal" }, i === j ? "1" : cell(i, j))),
    );
  const top = h("thead", null, h("tr", null, h("td"), columns.map(head)));
  return [
    labels.length > BLOCK && blockChoice(labels.length, firsts),
    h("table.matrix", { id }, top, h("tbody", null, rows.map(row))),
  ];
}

function blockChoice(size, firsts) {
  const starts = Array.from({ length: Math.ceil(size / BLOCK) }, (_, at) => at * BLOCK);
  const options = starts.map((first) => [
    first,
    `${first + 1} to ${Math.min(first + BLOCK, size)}`,
  ]);
  const choice = (name, side) =>
    labelled(
      name,
      select(`block-${side}`, firsts[side], options, (first) =>
        show({ block: firsts.with(side, first) }),
      ),
    );
  return actions(["Rows", "Columns"].map(choice));
}

/** A matrix that the service worked out, such as a group's pooled ratios or triples. */
export function shownGrid(name, labels, matrix) {
  const [choice, grid] = matrixTable("pooled", labels, (i, j) =>
    showRatios([matrix[i][j] ?? []].flat()),
  );
  return [choice, scroller(name, grid)];
}

function cellText(own, mirror) {
  if (own !== undefined) return showCell(own);
  return showRatios(mirrored(ratiosOf(mirror)));
}

/** What the advice says about each cell. Marks for earlier answers are not shown. */
function marksOf(advice, doubts) {
  const marks = new Map();
  if (advice.stale) return marks;
  const mark = (pairs, kind, note = () => "") => {
    for (const pair of pairs) marks.set(pairKey(pair.a, pair.b), { kind, note: note(pair) });
  };
  mark(advice.value?.ask_next.slice(0, 1) ?? [], "next");
  mark(doubts, "doubtful", ({ value }) => `try ${value}`);
  mark(advice.faultyPairs, "faulty");
  return marks;
}

/** The focused cell in words, which matters most where columns are numbered. */
function reading(sheet, cells) {
  const good = sheet.weighs === "criteria" ? "important" : "good";
  const focused = document.activeElement.id.match(/^cell-(\d+)-(\d+)$/) ?? [];
  const [, a, b] = focused.map((at) => sheet.labels[at]);
  if (!a || !b)
    return `How many times as ${good} is the row as the column? Type 3, 1/3 or a triple 2;3;4, or leave it blank.`;
  const own = cells.get(pairKey(a, b));
  const ratios = own === undefined ? mirrored(ratiosOf(cells.get(pairKey(b, a)))) : ratiosOf(own);
  const ratio = middleOf(ratios);
  if (!ratio) return `How many times as ${good} is ${quoted(a)} as ${quoted(b)}?`;
  const [more, less, sizes] = ratio >= 1 ? [a, b, ratios] : [b, a, mirrored(ratios)];
  if (sizes.every((size) => size === 1))
    return `${quoted(a)} and ${quoted(b)} are equally ${good}.`;
  const span = sizes.length > 1 ? `, from ${showRatio(sizes[0])} to ${showRatio(sizes[2])}` : "";
  return `${quoted(more)} is ${showRatio(middleOf(sizes))} times as ${good} as ${quoted(less)}${span}.`;
}

export function answerGrid(sheet, advice, doubts) {
  const { labels } = sheet;
  const cells = cellsOf(sheet.holder, sheet.order);
  const marks = marksOf(advice, doubts);
  const cell = (i, j) => {
    const [a, b, id] = [labels[i], labels[j], cellId(i, j)];
    const [own, mirror] = [cells.get(pairKey(a, b)), cells.get(pairKey(b, a))];
    const { kind, note } = marks.get(pairKey(a, b)) ?? {};
    const onType = (text) => {
      const value = /^[1-9]$/.test(text) ? Number(text) : text.trim();
      editSheet(`answer ${a} against ${b}`, (copy) => setPair(copy, { a, b, value }), { run: id });
    };
    const shown = cellText(own, mirror);
    const field = numberField({
      id,
      value: shown,
      size: 2,
      style: { "--characters": shown.length },
      class: kind ?? (mirror !== undefined && (own === undefined || i > j) && "mirror"),
      tabindex: i > j ? -1 : null, // Tab visits each pair once. Arrows reach every cell.
      "aria-label": `${a} against ${b}`,
      "aria-invalid": kind === "faulty" || null,
      "aria-describedby": { faulty: "cell-error", doubtful: "doubt" }[kind],
      onType,
      onkeydown: (event) => move(event, i, j),
      onfocus: ({ target }) => {
        target.select();
        redraw();
      },
    });
    return [field, note && h("small", null, note)];
  };
  const [choice, grid] = matrixTable("grid", labels, cell);
  return [
    h("p.hint.reading", { id: "reading" }, reading(sheet, cells)),
    choice,
    h("div.scroll", null, grid),
    h("span", { id: "grid-end", tabindex: -1 }),
  ];
}
