// What comes first about a group: how many of its members fail, and how far they agree.

import { h } from "../dom.js";
import { percent } from "../model/numbers.js";
import { mayBeMisread } from "../service/files.js";
import { fading } from "./controls.js";
import { tally } from "./status.js";

const stat = (tone, number, text) =>
  h(`p.stat.${tone}`, null, h("strong", null, number), " ", h("span", null, text));

/** For one group, or for all those of a tree. It is green only if every member passes. */
export function groupStats(groups, { warnings, panel }) {
  const { members, failing, unusable, unchecked, leftOut } = tally(groups);
  const calmTone = unusable || unchecked || mayBeMisread() ? "plain" : "good";
  const failingTone = panel?.status === "sound" ? "plain" : "bad";
  const agreements = groups.map(({ consensus }) => consensus).filter((each) => each != null);
  const isLow = warnings.some(({ code }) => code === "low_consensus");
  const isOne = groups.length === 1;
  const consensus = `consensus${isOne ? "" : " where it is least"}${isLow ? ", which is low" : ""}`;
  return h(
    "div.stats",
    null,
    stat(
      failing ? failingTone : calmTone,
      `${failing} of ${members}`,
      `members fail the consistency test${isOne ? "" : " somewhere"}`,
    ),
    agreements.length > 0 &&
      stat(isLow ? "doubt" : "plain", percent(Math.min(...agreements), 0), consensus),
    unusable > 0 && stat("doubt", unusable, "with faulty answers, or none"),
    unchecked > 0 && stat("plain", unchecked, "whose answers cannot be checked"),
    leftOut > 0 &&
      stat(
        "plain",
        `${members - leftOut} of ${members}`,
        `are counted ${isOne ? "in the result" : "throughout"}`,
      ),
  );
}

/** The parts of an analysis that have members: itself, or some of its nodes. */
export const groupsOf = (analysis) =>
  (analysis.nodes ?? [analysis]).filter(({ summary }) => summary);

export function groupLead(whole) {
  const groups = whole.value ? groupsOf(whole.value) : [];
  if (!groups.length) return null;
  const stats = groupStats(groups, whole.value);
  return h("section", { id: "lead", "aria-label": "The group at a glance" }, fading(whole, stats));
}
