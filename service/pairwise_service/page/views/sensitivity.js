// How the scores move with one criterion's weight, and where the winner changes.

import { h } from "../dom.js";
import { percent } from "../model/numbers.js";
import { show, view } from "../state/store.js";
import { fading, labelled, paletteColour, quoted, select } from "./controls.js";
import { legend } from "./ranking.js";

const [WIDTH, HEIGHT] = [360, 198];
const AREA = { left: 40, right: 342, top: 22, bottom: 158 };

/** From the other end of the palette than the criteria's. */
const lineColour = (at) => paletteColour(9 - (at % 10));
const x = (weight) => AREA.left + weight * (AREA.right - AREA.left);
const text = (content, attributes) =>
  h("text", { "text-anchor": "middle", ...attributes }, content);

function sentence({ path, weight, below, above, message }, ranking) {
  if (ranking[1]?.rank === 1) return message; // It explains the tie.
  const turn = (side, point) =>
    point && ` ${side} ${percent(point.weight)}, ${quoted(point.winner)} wins.`;
  const turns = [turn("Below", below), turn("Above", above)].filter(Boolean).join("");
  const within = path.length > 2 ? ` within ${quoted(path.at(-2))}` : "";
  const steady = ` ${quoted(ranking[0].label)} wins whatever it weighs.`;
  return `${quoted(path.at(-1))} weighs ${percent(weight)}${within}.${turns || steady}`;
}

function axes(y, ceiling) {
  const level = (score) => [
    h("line.rule", { x1: AREA.left, x2: AREA.right, y1: y(score), y2: y(score) }),
    text(percent(score, ceiling < 0.1 ? 1 : 0), {
      x: AREA.left - 5,
      y: y(score) + 4,
      "text-anchor": "end",
    }),
  ];
  const tick = (weight) => text(percent(weight, 0), { x: x(weight), y: AREA.bottom + 16 });
  return [
    [0, ceiling / 2, ceiling].map(level),
    [0, 0.25, 0.5, 0.75, 1].map(tick),
    text("Each score, by the criterion’s weight", { x: x(0.5), y: HEIGHT - 6 }),
  ];
}

function plot(item, description) {
  const { weights, lines } = item.curve;
  const highest = Math.max(...lines.flatMap(({ scores }) => scores));
  const step = highest < 0.08 ? 0.01 : 0.1;
  const ceiling = Math.ceil(highest / step - 1e-9) * step;
  const y = (score) => AREA.bottom - (score / ceiling) * (AREA.bottom - AREA.top);
  const upright = (weight) => ({ x1: x(weight), x2: x(weight), y1: AREA.top - 4, y2: AREA.bottom });
  const line = ({ label, scores }, at) => {
    const points = scores.map((score, k) => `${x(weights[k])},${y(score)}`).join(" ");
    return h(
      "polyline",
      { points, style: { "--colour": lineColour(at) } },
      h("title", null, label),
    );
  };
  const areClose = item.below && item.above && x(item.above.weight) - x(item.below.weight) < 40;
  const turn = (point, side) => {
    if (!point) return null;
    const { weight } = point;
    const at = weights.findIndex((each) => each >= weight - 1e-12);
    const top = y(Math.max(...lines.map(({ scores }) => scores.at(at))));
    const anchor = areClose ? ["end", "start"][side] : "middle";
    return [
      h("line.turn", upright(weight)),
      h("circle", { cx: x(weight), cy: top, r: 4.5 }),
      text(percent(weight), { x: x(weight), y: AREA.top - 9, "text-anchor": anchor }),
    ];
  };
  return h(
    "svg.plot",
    {
      id: "sensitivity-plot",
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": `The scores by this weight. ${description}`,
    },
    axes(y, ceiling),
    h("line.now", upright(item.weight)),

    lines.map(line).reverse(),
    [item.below, item.above].map(turn),
    text("now", { class: "now", x: x(item.weight), y: AREA.bottom - 5 }),
  );
}

const margin = ({ weight, below, above }) =>
  Math.min(below ? weight - below.weight : 2, above ? above.weight - weight : 2);

/** Until the user chooses, it shows the criterion that is nearest to changing the winner. */
export function sensitivity(whole) {
  const items = whole.value.sensitivity.filter(({ curve }) => curve?.lines.length);
  if (!items.length) return null;
  const nameOf = ({ path }) => path.slice(1).join(" › ");
  const nearest = items.reduce((best, item) => (margin(item) < margin(best) ? item : best));
  const item = items.find((each) => nameOf(each) === view.criterion) ?? nearest;
  const options = items.map((each) => [nameOf(each), nameOf(each)]);
  const description = sentence(item, whole.value.ranking);
  const entries = item.curve.lines.map(({ label }, at) => ({
    text: label,
    colour: lineColour(at),
  }));
  return [
    h(
      "div.card-head.section",
      null,
      h("h3", null, "What would change the winner?"),
      labelled(
        "Vary",
        select("varied", nameOf(item), options, (criterion) => show({ criterion })),
      ),
    ),
    fading(whole, plot(item, description), legend(entries), h("p", { id: "tipping" }, description)),
  ];
}
