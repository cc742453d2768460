// Best-worst answers. The page shows and keeps them, but does not edit them.

import { h } from "../dom.js";
import { valuesOf } from "../model/answers.js";
import { fixed } from "../model/numbers.js";
import { nodeFinding } from "../service/findings.js";
import { work } from "../state/store.js";
import { fading, hint, notice, quoted, table } from "./controls.js";
import { figure, localWeights, placesOf } from "./figures.js";

function outcomeOf(sheet, whole) {
  if (sheet.member || sheet.weighs === "grades") return {};
  return work.model.root ? nodeFinding(sheet, whole) : whole;
}

export function bestWorstSheet(sheet, whole) {
  const { holder, order } = sheet;
  const columns = ["best_to_others", "others_to_worst"].map((field) =>
    valuesOf(holder, field, order),
  );
  const heads = ["Name", `${quoted(holder.best)} over it`, `It over ${quoted(holder.worst)}`];
  const rows = sheet.labels.map((label) => [
    label,
    ...columns.map((values) => String(values.get(label) ?? "")),
  ]);
  const finding = outcomeOf(sheet, whole);
  const { verdict, xi, revisit } = finding.value ?? {};
  return [
    hint(
      "Each was compared with the best and with the worst. To change these answers, edit the file and open it again.",
    ),
    table("best-worst", "Best-worst answers", heads, rows),
    verdict?.status === "inconsistent" &&
      revisit.length > 0 &&
      fading(finding, notice("doubt", { id: "doubt" }, revisit[0].message)),
    work.model.root && localWeights(finding, placesOf(finding.value)),
    verdict && [
      h("h3", null, "Consistency"),
      fading(
        finding,
        h(
          "dl.figures",
          { id: "figures" },
          figure("ξ", fixed(xi), "Largest error of the weights"),
          figure("Ratio", fixed(verdict.consistency_ratio), "Largest contradiction"),
          figure("Limit", fixed(verdict.threshold), "Published for this size"),
        ),
      ),
    ],
  ];
}
