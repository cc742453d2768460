// The service's warnings. A doubt says that the ranking may be wrong, and a note does not.

export const byLevel = (warnings) => ({
  doubts: warnings.filter(({ level }) => level === "doubt"),
  notes: warnings.filter(({ level }) => level !== "doubt"),
});

export const messagesOf = (warnings) => warnings.map(({ message }) => message);

/** Those of an analysis, and for a group those of its pooled answers too. */
export const warningsOf = ({ warnings, aggregated_judgments }) => [
  ...warnings,
  ...(aggregated_judgments?.warnings ?? []),
];
