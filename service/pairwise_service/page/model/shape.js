// The model is a plain request body. This says which kind it is, and whether the page can hold it.
// Whether its answers make sense is for the service to say.

const BEST_WORST_FIELDS = ["labels", "members", "priority_mean", "max_consistency_ratio"];

/** How a node, a member or a whole model weighs its labels. */
export function formOf(holder) {
  if (holder.ratings || holder.grades) return "ratings";
  if (holder.members) return "members";
  if (holder.best != null) return "best_worst";
  return holder.weights ? "weights" : "pairs";
}

export function kindOf(model) {
  if (model.root) return "hierarchy";
  if (!model.members) return formOf(model) === "best_worst" ? "best_worst" : "matrix";
  const isBestWorst =
    model.members.every((member) => formOf(member) === "best_worst") &&
    Object.keys(model).every((field) => model[field] == null || BEST_WORST_FIELDS.includes(field));
  return isBestWorst ? "best_worst" : "group";
}

const isText = (value) => typeof value === "string";
const isName = (value) => isText(value) && value.trim() !== "";
const allOf = (items, test) => items == null || (Array.isArray(items) && items.every(test));
const areNames = (names) => allOf(names, isName) && new Set(names).size === (names?.length ?? 0);
const areNamed = (items, test) => allOf(items, test) && areNames(items?.map(({ name }) => name));
const isCollection = (value) => value == null || typeof value === "object";
const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

function isHolder(holder) {
  return (
    isRecord(holder) &&
    areNames(holder.labels) &&
    allOf(holder.matrix, Array.isArray) &&
    allOf(holder.comparisons, (entry) => isText(entry?.a) && isText(entry.b)) &&
    [holder.weights, holder.ratings].every(isCollection) &&
    areNamed(holder.members, isHolder) &&
    (holder.grades == null || isHolder(holder.grades))
  );
}

const isNode = (node) => isHolder(node) && areNamed(node.children, isNode);

export function isModel(model) {
  if (!isHolder(model)) return false;
  if (model.root != null) {
    return isNode(model.root) && isText(model.root.name) && areNames(model.alternatives);
  }
  return ["labels", "matrix", "comparisons", "members"].some((field) => model[field] != null);
}
