import { byId } from "./dom.js";

const KEY = "pairwise-key";

/** Resolves to the response. Throws the service's problem, or one of its shape. */
export async function call(path, method = "GET", body = undefined) {
  const key = sessionStorage.getItem(KEY);
  const headers = key ? { Authorization: `Bearer ${key}` } : {};
  let response;
  try {
    response = await fetch(path, { method, headers, body });
  } catch {
    throw { code: "unreachable", detail: "The service cannot be reached.", errors: [] };
  }
  if (response.ok) return response;
  if (response.status === 401) askForKey(Boolean(key));
  const fallback = { detail: `The service answered ${response.status}.`, errors: [] };
  throw await response.json().catch(() => fallback);
}

export const post = async (path, content) =>
  (await call(path, "POST", content instanceof Blob ? content : JSON.stringify(content))).json();

function askForKey(refused) {
  sessionStorage.removeItem(KEY);
  if (!byId("key-form").hidden) return;
  byId("key-prompt").textContent = refused
    ? "That key was refused. Try another:"
    : "This service needs an API key:";
  byId("key-form").hidden = false;
  byId("key").focus();
}

export function whenKeyGiven(retry) {
  byId("key-form").onsubmit = (event) => {
    event.preventDefault();
    // A header cannot carry other characters, and no key has them.
    sessionStorage.setItem(KEY, byId("key").value.trim().replace(/[^ -~]/g, "?"));
    byId("key").value = "";
    byId("key-form").hidden = true;
    retry();
  };
}
