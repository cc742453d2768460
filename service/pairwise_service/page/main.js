import { post, whenKeyGiven } from "./api.js";
import { byId } from "./dom.js";
import { acceptFiles } from "./files.js";
import { Grid } from "./grid.js";
import { clearAdvice, showAdvice, showAnalysis, showProblem } from "./results.js";
import { toggleStudy } from "./study.js";

const TYPING_PAUSE_MS = 120;
const grid = new Grid(scheduleUpdate);
let edition = 0;
let timer;

function scheduleUpdate() {
  edition += 1;
  clearTimeout(timer);
  timer = setTimeout(update, TYPING_PAUSE_MS);
}

async function update() {
  const asked = edition;
  const [analysis, advice] = await Promise.allSettled([
    post("indices", grid.judgments),
    post("advice", { ...grid.judgments, limit: 1 }),
  ]);
  if (asked !== edition) return;
  clearAdvice(grid);
  if (analysis.value) showAnalysis(analysis.value);
  else showProblem(analysis.reason, grid);
  if (advice.value) showAdvice(advice.value, grid);
}

byId("add").onclick = () => grid.add();
byId("clear").onclick = () => grid.clear();
byId("study").onclick = toggleStudy;
acceptFiles(grid);
whenKeyGiven(scheduleUpdate);
grid.load(
  ["Price", "Size", "Commute", "Light", "Noise"],
  [
    ["", "2", "3", "5", "1/2"],
    ["", "", "2", "3", "4"],
    ["", "", "", "2", "2"],
    ["", "", "", "", ""],
    ["", "", "", "", ""],
  ],
);
