// What the page holds: the work, whose every change can be undone, and the view of it.

import { sheetAt } from "../model/sheets.js";

const MOST_STEPS = 100;

/** `model` is a request body of the API. `source` says what file it came from, and how that was
 * read. `place` is the part that is open: a node's `path` of positions, and perhaps a `member`. */
export const work = { model: null, source: null, place: { path: [], member: null } };

/** Each step is `{ action, model, source, place }`: the work as it was before the action. */
export const steps = { undo: [], redo: [] };

/** What is on show, and is no part of the work. */
export const view = { draft: null, folds: {}, skipped: {} };

const listeners = { redraw: [], change: [] };
let redrawIsDue = false;
let lastRun = null;

export const on = (event, listener) => listeners[event].push(listener);

export function redraw() {
  if (redrawIsDue) return;
  redrawIsDue = true;
  queueMicrotask(() => {
    redrawIsDue = false;
    for (const listener of listeners.redraw) listener();
  });
}

export function show(changes) {
  Object.assign(view, changes);
  redraw();
}

function become({ model, source, place }, toast = null) {
  Object.assign(work, { model, source, place });
  show({ toast, draft: null, question: null, wins: null });
  for (const listener of listeners.change) listener();
}

/** Replaces parts of the work. `action` names the step, as in "Undo: clear the answers". Changes of
 * one `run`, such as the keystrokes in a cell, make one step. A `toast` announces the change. */
export function replace(action, parts, { run = null, toast = null } = {}) {
  if (!run || run !== lastRun) steps.undo = [...steps.undo, { action, ...work }].slice(-MOST_STEPS);
  steps.redo = [];
  lastRun = run;
  become({ ...work, ...parts }, toast && { text: toast, offersUndo: true });
}

/** Lets `change` alter a copy of the model. Models that were drawn or stored never change. */
export function edit(action, change, { place = work.place, ...options } = {}) {
  const model = structuredClone(work.model);
  change(model);
  replace(action, { model, place }, options);
}

/** As `edit`, but `change` is given the copy's open sheet. */
export const editSheet = (action, change, options) =>
  edit(action, (model) => change(sheetAt(model, work.place)), options);

/** Puts another model in the place of this one. */
export function begin(action, model, source, toast) {
  replace(action, { model, source, place: { path: [], member: null } }, { toast });
  show({ panel: null, skipped: {}, reading: null, criterion: null, block: null });
}

export function endRun() {
  lastRun = null;
}

export function goTo(path, member = null) {
  become({ ...work, place: { path, member } });
  show({ block: null });
}

function travel(from, to, verb) {
  const step = steps[from].pop();
  if (!step) return;
  steps[to].push({ action: step.action, ...work });
  endRun();
  become(step, { text: `${verb}: ${step.action}.` });
}

export const undo = () => travel("undo", "redo", "Undone");
export const redo = () => travel("redo", "undo", "Redone");
