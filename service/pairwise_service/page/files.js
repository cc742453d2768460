import { post } from "./api.js";
import { button, byId, element } from "./dom.js";

async function read(file, query) {
  try {
    return await post(`indices/file?${query}`, file);
  } catch (problem) {
    if (problem.code !== "survey_file") throw problem;
  }
  const group = await post(`group/file?${query}`, file);
  const note = { message: `The grid holds the mean answers of ${group.members.length} people.` };
  return { ...group.aggregated_judgments, warnings: [note, ...group.warnings] };
}

/** Where the service will not guess, the ways to tell it. */
function choices(problem) {
  if (problem.code === "signed_scale") {
    return ["first", "second"].map((side) => [`Negative favours the ${side}`, { negative_favours: side }]);
  }
  const ranges = problem.code === "several_matrices" ? problem.errors.map(({ cell }) => cell) : [];
  return ranges.filter((cell) => cell?.includes(":")).map((range) => [range, { range }]);
}

async function open(file, grid, options = {}) {
  const notes = byId("file-notes");
  notes.replaceChildren(element("p", { className: "hint" }, `Reading ${file.name}…`));
  try {
    const { labels, matrix, warnings } = await read(file, new URLSearchParams(options));
    const lines = [`Read ${file.name}.`, ...warnings.map(({ message }) => message)];
    notes.replaceChildren(...lines.map((line) => element("p", { className: "hint" }, line)));
    grid.loadNumbers(labels, matrix);
  } catch (problem) {
    const retry = ([text, more]) => button(text, () => open(file, grid, { ...options, ...more }));
    const message = element("p", { className: "error" }, `${file.name}: ${problem.detail}`);
    notes.replaceChildren(message, ...choices(problem).map(retry));
  }
}

export function acceptFiles(grid) {
  const picker = byId("file");
  byId("open").onclick = () => picker.click();
  picker.onchange = () => {
    if (picker.files.length) open(picker.files[0], grid);
    picker.value = "";
  };
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") open(event.dataTransfer.files[0], grid);
    });
  }
}
