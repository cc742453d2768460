// A node's or a member's state in a word.

import { h } from "../dom.js";
import { hasAnswers } from "../model/answers.js";
import { isUnfinished } from "../service/findings.js";
import { isAboutInput } from "../service/queries.js";

const SIGNS = { good: "✓", bad: "!", doubt: "?", plain: "○" };
export const TONES = { acceptable: "good", inconsistent: "bad", undetermined: "plain" };

export const chip = ({ tone, word }) =>
  h(`span.chip.${tone}`, null, h("span", { "aria-hidden": true }, SIGNS[tone]), word);

/** Counts the people of these groups, who are matched by name. One who fails anywhere fails. */
export function tally(groups) {
  const people = Map.groupBy(
    groups.flatMap(({ members }) => members),
    ({ name }) => name,
  );
  const count = (test) => [...people.values()].filter(test).length;
  return {
    members: people.size,
    failing: count((own) => own.some(({ verdict }) => verdict?.status === "inconsistent")),
    unusable: count((own) => own.some(({ verdict }) => !verdict)),
    unchecked: count((own) => own.every(({ verdict }) => verdict?.status === "undetermined")),
    leftOut: count((own) => own.some(({ counted }) => !counted)),
  };
}

/** `isOpen` says that the node still needs answers before there can be a result. */
export function nodeStatus(sheet, finding) {
  const { value, problem, stale } = finding;
  if (sheet.form === "none") return { tone: "good", word: "Done" };
  if (isUnfinished(finding)) {
    const word = hasAnswers(sheet.holder, sheet.order) ? "Unfinished" : "Unanswered";
    return { tone: "plain", word, isOpen: true };
  }
  if (problem && isAboutInput(problem)) return { tone: "bad", word: "Has a fault", isOpen: true };
  if (!value) return { tone: "plain", word: stale ? "Checking…" : "Not checked" };
  const { members, failing, unusable } = tally([value]);
  const { verdict } = value;
  if (failing) return { tone: "bad", word: `${failing} of ${members} fail` };
  if (verdict?.status === "inconsistent") return { tone: "bad", word: "Inconsistent" };
  if (unusable) return { tone: "doubt", word: `${unusable} of ${members} unusable` };
  const isUnchecked =
    verdict?.status === "undetermined" && (value.grades ?? sheet).labels.length > 2;
  return isUnchecked ? { tone: "doubt", word: "Unchecked" } : { tone: "good", word: "Done" };
}

export function memberStatus({ verdict, error }) {
  if (verdict?.status === "inconsistent") return { tone: "bad", word: "Fails" };
  if (error?.code === "no_judgments") return { tone: "plain", word: "Unanswered" };
  if (error?.code === "disconnected") return { tone: "doubt", word: "Unfinished" };
  if (error) return { tone: "bad", word: "Has a fault" };
  if (verdict?.status === "acceptable") return { tone: "good", word: "Passes" };
  return { tone: "plain", word: "Unchecked" };
}
