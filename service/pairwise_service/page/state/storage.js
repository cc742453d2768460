// Keeps the work in the browser's storage. docs/page.md describes the format, which is a promise
// to users. Whatever cannot be read is left where it is, until the user lets it go.

import { isModel } from "../model/shape.js";
import { on, replace, show, steps, view, work } from "./store.js";

const KEY = "pairwise-work";
const FORMAT = 1;
const MOST_STEPS = 20;
const MOST_CHARACTERS_OF_STEPS = 500_000;
let isFollowing = false;
let keptModel = null;
let knownText = null;

const isTexts = (items) => Array.isArray(items) && items.every((item) => typeof item === "string");

function isWork(stored) {
  const { model, source, place } = stored ?? {};
  const isSource =
    typeof source?.name === "string" &&
    [source.found, source.notes, source.doubts ?? []].every(isTexts);
  return isModel(model) && (source === null || isSource) && Array.isArray(place?.path);
}

/** Gives `{ stored }`, or the `trouble` with the text. */
function parse(text) {
  try {
    const stored = JSON.parse(text);
    if (stored.format > FORMAT) return { trouble: "newer" };
    if (stored.format === FORMAT && [stored, ...stored.undo].every(isWork)) return { stored };
  } catch {
    // It is not JSON, or is far from the right shape.
  }
  return { trouble: "damaged" };
}

const partsOf = ({ model, source, place }) => ({ model, source, place });

function recentSteps() {
  const kept = [];
  let room = MOST_CHARACTERS_OF_STEPS;
  for (const step of steps.undo.slice(-MOST_STEPS).reverse()) {
    room -= JSON.stringify(step).length;
    if (room < 0) break;
    kept.unshift(step);
  }
  return kept;
}

function write(undo) {
  try {
    const text = JSON.stringify({ format: FORMAT, ...work, way: view.way, undo });
    localStorage.setItem(KEY, text);
    knownText = text;
    return true;
  } catch {
    return false;
  }
}

export function keepWork() {
  if (isFollowing || view.storage?.text != null) return;
  const isKept = write(recentSteps()) || write([]);
  if (isKept) keptModel = work.model;
  show({ storage: isKept ? null : { trouble: "full" } });
}

export function discardUnreadable() {
  show({ storage: null });
  keepWork();
}

/** The user has the model in a file, so leaving the page loses nothing. */
export function markSaved() {
  keptModel = work.model;
}

/** All tabs show the same work, so that none overwrites what another did. */
function followOtherTab() {
  const text = read();
  if (text === null || text === knownText) return;
  knownText = text;
  const { stored, trouble } = parse(text);
  if (trouble) return show({ storage: { trouble, text } });
  show({ storage: null });
  if (JSON.stringify(stored.model) === JSON.stringify(work.model)) return;
  isFollowing = true;
  const options = { run: "other tab", toast: "The work was changed in another tab." };
  replace("follow another tab", partsOf(stored), options);
  isFollowing = false;
  keptModel = work.model;
}

function read() {
  try {
    return localStorage.getItem(KEY);
  } catch {
    return null; // Storage is forbidden. The first change will say so.
  }
}

/** Takes up the stored work, or else `firstModel`, and stores every change from now on. */
export function resumeWork(firstModel) {
  const text = read();
  const { stored, trouble } = text === null ? {} : parse(text);
  Object.assign(work, stored ? partsOf(stored) : { model: firstModel });
  steps.undo = stored?.undo ?? [];
  keptModel = work.model;
  knownText = text;
  show({ way: stored?.way, storage: trouble && { trouble, text }, panel: stored ? null : "start" });
  on("change", keepWork);
  addEventListener("storage", followOtherTab);
  // A tab that the browser had put to sleep has missed those events.
  document.addEventListener("visibilitychange", followOtherTab);
  addEventListener("beforeunload", (event) => {
    if (work.model !== keptModel) event.preventDefault();
  });
}
