// Best-worst answers. The page shows and keeps them, but does not edit them.

import { valuesOf } from "../model/answers.js";
import { fixed } from "../model/numbers.js";
import { bestWorstFinding } from "../service/findings.js";
import { work } from "../state/store.js";
import { fading, hint, notice, problemNotice, quoted, table } from "./controls.js";
import { figure, figureRow, localWeights } from "./figures.js";

export function bestWorstSheet(sheet) {
  const { holder, order } = sheet;
  const columns = ["best_to_others", "others_to_worst"].map((field) =>
    valuesOf(holder, field, order),
  );
  const heads = ["Name", `${quoted(holder.best)} over it`, `It over ${quoted(holder.worst)}`];
  const rows = sheet.labels.map((label) => [
    label,
    ...columns.map((values) => String(values.get(label) ?? "")),
  ]);
  const finding = bestWorstFinding(sheet);
  const { verdict, xi, revisit } = finding.value ?? {};
  return [
    hint(
      "Each was compared with the best and with the worst. To change these answers, edit the file and open it again.",
    ),
    table("best-worst", "Best-worst answers", heads, rows),
    holder !== work.model && finding.problem && fading(finding, problemNotice(finding.problem)),
    verdict?.status === "inconsistent" &&
      revisit.length > 0 &&
      fading(finding, notice("doubt", { id: "doubt" }, revisit[0].message)),
    holder !== work.model && localWeights(finding, finding.value?.ranking),
    verdict &&
      figureRow(finding, "Consistency", [
        figure("ξ", fixed(xi), "Largest error of the weights"),
        figure("Ratio", fixed(verdict.consistency_ratio), "Largest contradiction"),
        figure("Limit", fixed(verdict.threshold), "Published for this size"),
      ]),
  ];
}
