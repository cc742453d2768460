// Opening files and pasted cells, and handing files back.

import { download, focusSoon } from "../dom.js";
import { comparisonsOf, labelsOf, setAllPairs } from "../model/answers.js";
import { templateRequest, withOptions } from "../model/requests.js";
import { isModel } from "../model/shape.js";
import { sheetAt } from "../model/sheets.js";
import { byLevel, messagesOf } from "../model/warnings.js";
import { markSaved } from "../state/storage.js";
import { begin, editSheet, show, view, work } from "../state/store.js";
import { fetchFile, fetchJson } from "./api.js";

const MOST_TABLES_LISTED = 200;

function tableLine({ sheet, range, title, part, member }) {
  const where = [sheet, range].filter(Boolean).join("!");
  const name = title ?? member;
  return `${[where, name && `“${name}”`].filter(Boolean).join(" ")}: ${part}`;
}

/** For each `source` that was opened in this tab, its `doubts` with their choices, and how to
 * `retry` with one. They are not stored, since the file is not. */
export const openQuestions = new WeakMap();

function sourceOf(name, { tables, warnings }, retry) {
  const found = tables.slice(0, MOST_TABLES_LISTED).map(tableLine);
  if (tables.length > found.length) found.push(`And ${tables.length - found.length} more.`);
  const { doubts, notes } = byLevel(warnings);
  const source = { name, found, notes: messagesOf(notes), doubts: messagesOf(doubts) };
  openQuestions.set(source, { doubts, retry });
  return source;
}

/** Whether the answers on show may have been misread from a file, or from pasted cells. */
export const mayBeMisread = () => [work.source, view.reading].some((each) => each?.doubts?.length);

/** A call's path and body. A recipe can be too long for an address, so it goes beside the file. */
function upload(route, file, { recipe, ...options }) {
  const form = new FormData();
  form.append("file", file);
  form.append("recipe", recipe);
  return [`${route}?${new URLSearchParams(options)}`, recipe ? form : file];
}

/** The file is sent again, since its request can be many times as large. */
async function winsIn(file, options, { warnings }) {
  const { kind: _, ...others } = options;
  const result = await fetchJson(...upload("wins/file", file, others));
  const told = messagesOf(warnings);
  result.warnings = [
    ...warnings,
    ...result.warnings.filter((each) => !told.includes(each.message)),
  ];
  const save = (format) =>
    saveFrom(...upload("report", file, { ...options, format }), `wins-report.${format}`);
  return { result, save };
}

async function read(file, options) {
  const answer = await fetchJson(...upload("read", file, options));
  if (answer.kind === "wins") return { wins: await winsIn(file, options, answer) };
  if (isModel(answer.body)) return answer;
  await fetchJson(answer.route.slice(1), JSON.stringify(answer.body)); // It says why.
  throw { detail: "The page cannot show this model. Check that its names are all different." };
}

/** Fills the open grid, if the cells are a matrix about its labels, or a bare one of its size. */
function fillGrid({ kind, body, warnings }, name, retry) {
  const { form, labels } = sheetAt(work.model, work.place);
  const given = labelsOf(body);
  const isBare = given.every((label, at) => label === `a${at + 1}`);
  const fits = given.length === labels.length && (isBare || given.every((l) => labels.includes(l)));
  if (kind !== "matrix" || form !== "pairs" || !fits) return false;
  const own = (label) => (isBare ? labels[given.indexOf(label)] : label);
  const pairs = comparisonsOf(body, given).map((c) => ({ ...c, a: own(c.a), b: own(c.b) }));
  editSheet("paste into the grid", (copy) => setAllPairs(copy, pairs), {
    toast: "Pasted into the grid.",
  });
  show({ reading: warnings.length ? { name, ...byLevel(warnings), retry } : null });
  return true;
}

/** The work stays as it is unless the file can be read. `options` answer the service's questions. */
export async function openFile(file, { options = {}, intoGrid = false } = {}) {
  const { name } = file;
  const reading = { name, isUnderWay: true };
  const retry = (more) => openFile(file, { options: { ...options, ...more }, intoGrid });
  show({ reading });
  try {
    const answer = await read(file, options);
    if (view.reading !== reading) return;
    if (answer.wins) {
      show({ wins: { ...answer.wins, name, retry }, reading: null, panel: null, folds: {} });
      focusSoon("wins-title");
      return;
    }
    if (intoGrid && fillGrid(answer, name, retry)) return;
    begin(`open ${name}`, answer.body, sourceOf(name, answer, retry), `Opened ${name}.`);
    show({ folds: {} });
  } catch (problem) {
    if (view.reading !== reading) return;
    show({ reading: { name, problem, retry } });
  }
  if (!view.keyPrompt) focusSoon("file-notes");
}

export const openText = (text, how) => openFile(new File([text], "the pasted cells"), how);

function fileName(ending) {
  const stem = work.model.root?.name.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  return `${stem?.slice(0, 60) || "ranking"}${ending}`;
}

export function saveModel() {
  const text = `${JSON.stringify(withOptions(work.model), null, 1)}\n`;
  download(fileName(".json"), new Blob([text], { type: "application/json" }));
  markSaved();
}

async function saveFrom(path, body, name) {
  show({ saving: { isUnderWay: true } });
  try {
    download(name, await fetchFile(path, body));
    show({ saving: null });
  } catch (problem) {
    show({ saving: { problem } });
  }
}

export function saveReport(format) {
  const body = JSON.stringify(withOptions(work.model));
  saveFrom(`report?format=${format}`, body, fileName(`-report.${format}`));
}

export const saveTemplate = () =>
  saveFrom("template", JSON.stringify(templateRequest(work.model)), fileName("-questions.xlsx"));

/** Takes files that are dropped anywhere, and files or blocks of cells that are pasted. */
export function acceptDropsAndPastes() {
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) openFile(event.dataTransfer.files[0]);
    });
  }
  document.addEventListener("paste", (event) => {
    const intoGrid = Boolean(event.target.closest?.("#grid"));
    if (!intoGrid && event.target.closest?.("input, textarea")) return;
    const text = event.clipboardData.getData("text/plain");
    const [file] = event.clipboardData.files;
    // A spreadsheet puts a picture of the cells beside their text.
    if (/[\t\n{]/.test(text.trim())) openText(text, { intoGrid });
    else if (file && !file.type.startsWith("image/")) openFile(file);
    else return;
    event.preventDefault();
  });
}
