// Views ask for what they show while they draw. An answer is tied to the very request that it
// answers, so one that belongs to earlier input is always marked as stale.

import { redraw, view } from "../state/store.js";
import { fetchJson } from "./api.js";

const TYPING_PAUSE_MS = 150;
const slots = new Map();
const asked = new Set();

function abandon(slot) {
  clearTimeout(slot?.timer);
  slot?.controller.abort();
}

async function fill(slot, route) {
  const { signal } = slot.controller;
  const answer = await fetchJson(route, slot.body, signal).then(
    (value) => ({ value }),
    (problem) => ({ problem }),
  );
  if (signal.aborted) return;
  slot.answer = answer;
  redraw();
}

/** Gives `{ value }` or `{ problem }`. Until that is known, it gives `stale: true` with the last
 * answer for the same `subject`, if any, which may hold the layout but must not be read. */
export function query(subject, route, request) {
  const name = `${route} ${subject}`;
  const body = JSON.stringify(request);
  const last = slots.get(name);
  asked.add(name);
  if (last && last.body === body) return last.answer;
  abandon(last);
  const slot = {
    body,
    controller: new AbortController(),
    answer: { ...last?.answer, stale: true },
  };
  slot.timer = setTimeout(() => fill(slot, route), view.draft ? TYPING_PAUSE_MS : 0);
  slots.set(name, slot);
  return slot.answer;
}

/** Call after drawing: drops the answers that no view asked for. */
export function forgetUnasked() {
  for (const [name, slot] of slots) {
    if (asked.has(name)) continue;
    abandon(slot);
    slots.delete(name);
  }
  asked.clear();
}

export function retryFailed() {
  for (const [name, slot] of slots) {
    if (!slot.answer.problem && !slot.answer.stale) continue;
    abandon(slot);
    slots.delete(name);
  }
  redraw();
}

export const isWaiting = () => [...slots.values()].some((slot) => slot.answer.stale);

/** Whether the input is at fault, rather than the network or the service. */
export const isAboutInput = (problem) => [413, 422].includes(problem.status);
