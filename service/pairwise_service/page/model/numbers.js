// Numbers as people type and read them.

const rounded = (number, digits = 3) => String(Number(number.toPrecision(digits)));

/** 3, 1/3 or 2.46: a ratio below 1 is a fraction, and has three digits at most. */
export function showRatio(ratio) {
  if (!(ratio > 0)) return String(ratio);
  const text = rounded(Math.max(ratio, 1 / ratio));
  return ratio >= 1 || text === "1" ? text : `1/${text}`;
}

/** A cell as it was written. A number is a fraction only where that is plain, such as 1/3. */
export function showCell(cell) {
  if (typeof cell !== "number") return String(cell);
  return showRatio(cell).includes(".") ? rounded(cell) : showRatio(cell);
}

/** A cell's ratio, or NaN. Only for show: the service reads what was typed for itself. */
export function ratioOf(cell) {
  const parts = String(cell)
    .normalize("NFKC")
    .replaceAll(",", ".")
    .split(/[/:⁄∕]/)
    .map(Number);
  const ratio = parts[0] / (parts[1] ?? 1);
  return parts.length <= 2 && ratio > 0 && Number.isFinite(ratio) ? ratio : Number.NaN;
}

/** A value of the 1 to 9 scale, as a cell that holds it exactly. */
export const scaleCell = (ratio) => (ratio >= 1 ? Math.round(ratio) : `1/${Math.round(1 / ratio)}`);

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
