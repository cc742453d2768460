// Models to start from: empty ones, and made-up examples.

const numbered = (stem) => [1, 2, 3].map((number) => `${stem} ${number}`);
const unanswered = (name) => ({ name, comparisons: [] });

/** From the rows of an upper triangle. */
const judged = (...rows) => ({
  matrix: [...rows, []].map((row, i) => [
    ...Array(i).fill(null),
    1,
    ...Array.from({ length: rows.length - i }, (_, j) => row[j] ?? null),
  ]),
});

export const EMPTY_RANKING = { labels: numbered("Option"), comparisons: [] };

export const EMPTY_DECISION = {
  alternatives: numbered("Option"),
  root: { ...unanswered("My decision"), children: numbered("Criterion").map(unanswered) },
};

export const EMPTY_GROUP = {
  labels: numbered("Option"),
  members: numbered("Person").map(unanswered),
};

export const EXAMPLE_RANKING = {
  labels: ["Price", "Size", "Commute", "Light", "Noise"],
  ...judged([2, 3, 5, "1/2"], [2, 3, 4], [2, 2], []),
};

export const EXAMPLE_DECISION = {
  alternatives: ["Alder", "Birch", "Cedar"],
  root: {
    name: "Choose a supplier",
    ...judged(["1/2", 2, 3], [3, 5], [2]),
    children: [
      { name: "Price", weights: { Alder: 62, Birch: 31, Cedar: 45 }, less_is_better: true },
      { name: "Quality", ...judged([3, 2], ["1/2"]) },
      { name: "Delivery", ...judged(["1/2", "1/4"], ["1/2"]) },
      { name: "Service", ...judged([2, 3], [2]) },
    ],
  },
};
