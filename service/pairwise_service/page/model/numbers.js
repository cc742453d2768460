// Numbers as people type and read them.

const rounded = (number, digits = 3) => String(Number(number.toPrecision(digits)));

/** 3, 1/3 or 2.46: a ratio below 1 is a fraction, and has three digits at most. */
export function showRatio(ratio) {
  if (!(ratio > 0)) return String(ratio);
  const text = rounded(Math.max(ratio, 1 / ratio));
  return ratio >= 1 || text === "1" ? text : `1/${text}`;
}

/** The low, middle and high of a triple as they were written, or null for any other cell. */
function partsOf(cell) {
  if (Array.isArray(cell)) return cell;
  if (/^\d{1,3}(,\d{3}){2}$/.test(cell)) return null;
  const text = String(cell).replace(/^\s*(?:\((.*)\)|\[(.*)\])\s*$/, "$1$2");
  return (
    [";", ", ", ","].map((mark) => text.split(mark)).find(({ length }) => length === 3) ?? null
  );
}

export const tripleText = (parts) =>
  `(${parts.join(parts.some((part) => String(part).includes(",")) ? "; " : ", ")})`;

/** A cell as it was written. A number is a fraction only where that is plain, such as 1/3. */
export function showCell(cell) {
  const parts = ratioOf(cell) && partsOf(cell);
  if (parts) return tripleText(parts.map(showPart));
  if (typeof cell !== "number") return String(cell);
  return showRatio(cell).includes(".") ? rounded(cell) : showRatio(cell);
}

function showPart(part) {
  const text = String(part).trim();
  return /^\d+\.\d{5,}$/.test(text) ? showCell(Number(text)) : text;
}

function plainRatio(cell) {
  const parts = String(cell)
    .normalize("NFKC")
    .replaceAll(",", ".")
    .split(/[/:⁄∕]/)
    .map(Number);
  const ratio = parts[0] / (parts[1] ?? 1);
  return parts.length <= 2 && ratio > 0 && Number.isFinite(ratio) ? ratio : Number.NaN;
}

/** A cell's one ratio, or the three of its triple. None if it is faulty. Only for show: the service
 * reads what was typed for itself. */
export function ratiosOf(cell) {
  const ratios = (partsOf(cell) ?? [cell]).map(plainRatio);
  return ratios.every((ratio, at) => ratio >= (ratios[at - 1] ?? 0)) ? ratios : [];
}

export const mirrored = (ratios) => ratios.map((ratio) => 1 / ratio).reverse();
export const middleOf = (ratios) => ratios[(ratios.length - 1) / 2] ?? Number.NaN;

/** A cell's ratio, which for a triple is its middle, or NaN. */
export const ratioOf = (cell) => middleOf(ratiosOf(cell));

export const showRatios = (ratios) =>
  ratios.length > 1 ? tripleText(ratios.map(showRatio)) : ratios.map(showRatio).join("");

/** A value of the 1 to 9 scale, as a cell that holds it exactly. */
export const scaleCell = (ratio) => (ratio >= 1 ? Math.round(ratio) : `1/${Math.round(1 / ratio)}`);

/** A value of the scale in place of an `earlier` answer. If that was a triple, so is this one:
 * from a step below to a step above, as Buckley's method widens plain answers. */
export function answerLike(earlier, cell) {
  const ratio = ratioOf(cell);
  if (!ratio || ratiosOf(earlier).length < 3) return cell;
  const size = Math.round(Math.max(ratio, 1 / ratio));
  const sizes = size === 1 ? [1, 1, 1] : [size - 1, size, Math.min(size + 1, 9)];
  return showRatios(ratio < 1 ? mirrored(sizes) : sizes);
}

/** A typed amount as a number, or else the text. 1,500 stays text: it could be 1.5 or 1500. */
export function amountOf(text) {
  const bare = text.replace(/\s/g, "");
  const isPlain = /^(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?$/i.test(bare);
  const isAmbiguous = /^[1-9]\d{0,2},\d{3}$/.test(bare);
  return isPlain && !isAmbiguous ? Number(bare.replace(",", ".")) : text;
}

export const percent = (share, digits = 1) => `${(100 * share).toFixed(digits)}%`;

export const fixed = (number, digits = 3) =>
  number == null ? "–" : number.toFixed(digits).replace(/^-(?=[0.]+$)/, "");

export const short = (number) =>
  number && Math.abs(number) < 1e-3 ? number.toExponential(2) : rounded(number);

export const counted = (count, one, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;
