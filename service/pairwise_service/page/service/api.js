// Calls to the service. Every path is relative, so the page works behind a path prefix.

import { focusSoon } from "../dom.js";
import { show, view } from "../state/store.js";

const KEY = "pairwise-key";
const MOST_RETRIES = 2;
let key = remembered(() => sessionStorage.getItem(KEY));

/** Where the browser forbids storage, the key lasts until the page is left. */
function remembered(access) {
  try {
    return access();
  } catch {
    return null;
  }
}

export function useKey(text) {
  // A header cannot carry other characters, and no key has them.
  key = text.trim().replace(/[^ -~]/g, "?");
  remembered(() => sessionStorage.setItem(KEY, key));
  show({ keyPrompt: null });
}

function askForKey() {
  if (view.keyPrompt) return;
  show({
    keyPrompt: key ? "That key was refused. Try another:" : "This service needs an API key:",
  });
  key = null;
  remembered(() => sessionStorage.removeItem(KEY));
  focusSoon("key");
}

export const pause = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));

const unreachable = () => ({ code: "unreachable", detail: "The service cannot be reached." });

/** Resolves to the response. Throws the service's problem, or one of its shape. */
async function call(path, request, retries = MOST_RETRIES) {
  const sentKey = key;
  const headers = key ? { Authorization: `Bearer ${key}` } : {};
  const response = await fetch(path, { ...request, headers }).catch(() => null);
  if (!response) throw unreachable();
  if (response.ok) return response;
  if (response.status === 401 && sentKey === key) askForKey();
  const fallback = { status: response.status, detail: `The service answered ${response.status}.` };
  const problem = { ...fallback, ...(await response.json().catch(() => null)) };
  if (response.status === 401) problem.detail = "Give an API key at the top of the page.";
  if (problem.code !== "busy" || !retries) throw problem;
  await pause(Number(response.headers.get("Retry-After")) || 1);
  return call(path, request, retries - 1);
}

async function receive(form, path, request) {
  const response = await call(path, request);
  return response[form]().catch(() => Promise.reject(unreachable()));
}

/** `body` is JSON text, a file or a form. Without one, the request is a GET. */
const sending = (body, signal) => ({ method: body === undefined ? "GET" : "POST", body, signal });

export const fetchJson = (path, body, signal) => receive("json", path, sending(body, signal));
export const fetchFile = (path, body) => receive("blob", path, sending(body));
export const cancel = (path) => call(path, { method: "DELETE" });
