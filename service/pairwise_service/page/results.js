import { byId, element } from "./dom.js";
import { showRatio } from "./grid.js";

const short = (number) =>
  number && number < 1e-3 ? number.toExponential(2) : String(Number(number.toPrecision(3)));

function showVerdict(status, message) {
  Object.assign(byId("verdict"), { className: status, textContent: message });
}

function weightItem({ rank, label, weight }, top) {
  const bar = element("div", { className: "bar" });
  bar.style.width = `${(100 * weight) / top}%`;
  const share = element("strong", {}, `${(100 * weight).toFixed(1)}%`);
  return element("li", {}, element("span", {}, `${rank}. ${label}`), share, bar);
}

function indexItem([name, { value, exact, lower, upper, basis, reason }]) {
  let text = "none";
  if (exact) text = short(value);
  else if (basis) text = `${short(lower)} to ${short(upper)}${basis === "sampling" ? " (95%)" : ""}`;
  return element("div", { title: reason ?? "" }, element("dt", {}, name), element("dd", {}, text));
}

export function showAnalysis({ ranking, verdict, warnings, indices, comparisons }) {
  const defined = ([name]) => !(comparisons.missing && name.startsWith("triad_"));
  byId("weights").replaceChildren(...ranking.map((place) => weightItem(place, ranking[0].weight)));
  byId("warnings").replaceChildren(...warnings.map(({ message }) => element("li", {}, message)));
  byId("indices").replaceChildren(...Object.entries(indices).filter(defined).map(indexItem));
  showVerdict(verdict.status, verdict.message);
}

/** Numbers that belong to earlier judgments must not stay on show. */
export function showProblem(problem, grid) {
  for (const id of ["weights", "warnings", "indices"]) byId(id).replaceChildren();
  for (const { pointer } of problem.errors) {
    const [, field, i, j] = pointer.split("/");
    if (field === "labels") grid.mark(i, "label", "invalid", "rename");
    if (field === "matrix") grid.mark(i, j, "invalid", "not a ratio");
  }
  byId("cell-error").textContent = problem.errors.length ? problem.detail : "";
  if (problem.code === "disconnected") {
    showVerdict("", "Weights appear once your answers link all the alternatives.");
  } else {
    showVerdict("error", problem.errors.length ? "Correct the marked cell first." : problem.detail);
  }
}

function offer(id, message, onclick) {
  byId(id).hidden = false;
  byId(id).firstChild.textContent = message;
  return Object.assign(byId(id).lastChild, { onclick });
}

export function clearAdvice(grid) {
  grid.unmark();
  byId("cell-error").textContent = "";
  byId("next").hidden = byId("doubt").hidden = true;
}

export function showAdvice({ ask_next: [question], revisit: [doubt], verdict }, grid) {
  if (question) {
    const cell = grid.locate(question.a, question.b);
    grid.mark(...cell, "next");
    offer("next", question.message, () => grid.input(...cell)?.focus());
  }
  if (!doubt || verdict.status !== "inconsistent") return;
  const [i, j] = grid.locate(doubt.a, doubt.b);
  const turned = grid.labels[i] !== doubt.a;
  const text = showRatio(turned ? 1 / doubt.suggested : doubt.suggested);
  grid.mark(i, j, "doubtful", `try ${text}`);
  for (const { a, b } of doubt.tied_with) grid.mark(...grid.locate(a, b), "doubtful");
  const apply = () => {
    grid.set(i, j, text);
    grid.input(i, j)?.focus();
  };
  offer("doubt", doubt.message, apply).textContent = `Use ${showRatio(doubt.suggested)}`;
}
