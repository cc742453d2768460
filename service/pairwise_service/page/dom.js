// Views describe elements with `h`, and `patch` brings the document into line with them. Elements
// that stay are kept, and so are their focus, selection and scrolling. Strings only ever become
// text or attribute values, never markup.

const SVG = "http://www.w3.org/2000/svg";
const LIVE_PROPERTIES = ["value", "checked", "open"];
const drawn = new WeakMap();

export const byId = (id) => document.getElementById(id);

/** Describes an element, as in `h("p.hint", { id: "note" }, "Text")`. Children may be nested
 * arrays; `null`, `undefined`, `false` and "" stand for nothing. */
export function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  const names = [...classes, attributes?.class].filter(Boolean).join(" ");
  return { tag, attributes: { ...attributes, class: names || null }, children };
}

/** A child is known again by its `key` or `id`, or else by its position. */
function flatten(children, above = "", found = []) {
  children.forEach((child, at) => {
    const position = `${above}/${at}`;
    if (Array.isArray(child)) flatten(child, position, found);
    else if (child?.tag) {
      const { key, id } = child.attributes;
      found.push([`${child.tag} ${key ?? id ?? position}`, child]);
    } else if (child || child === 0) found.push([position, String(child)]);
  });
  return found;
}

function setAttribute(element, name, value) {
  // What a handler returns is dropped: `false` would cancel the event.
  if (name.startsWith("on")) element[name] = value ? (event) => void value(event) : null;
  else if (name === "style") {
    element.removeAttribute("style");
    // The Content-Security-Policy allows this, but no style attribute.
    for (const entry of Object.entries(value ?? {})) element.style.setProperty(...entry);
  } else if (value == null || (value === false && !name.startsWith("aria-"))) {
    element.removeAttribute(name);
  } else element.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : value);
}

function update(element, { attributes, children }, before = {}) {
  for (const name of Object.keys({ ...before, ...attributes })) {
    const plain = name !== "key" && !LIVE_PROPERTIES.includes(name);
    if (plain && attributes[name] !== before[name]) setAttribute(element, name, attributes[name]);
  }
  patch(element, children);
  for (const name of LIVE_PROPERTIES) {
    const value = attributes[name];
    const unset = name === "value" && element.tagName === "OPTION" && !element.hasAttribute(name);
    if (value !== undefined && (unset || element[name] !== value)) element[name] = value;
  }
}

function create(child, parent) {
  if (!child.tag) return document.createTextNode(child);
  const isDrawing = child.tag === "svg" || parent.namespaceURI === SVG;
  return isDrawing ? document.createElementNS(SVG, child.tag) : document.createElement(child.tag);
}

export function patch(parent, children) {
  const wanted = new Map(flatten(children));
  const before = drawn.get(parent) ?? new Map();
  const after = new Map();
  for (const [key, { node }] of before) if (!wanted.has(key)) node.remove();
  let next = parent.firstChild;
  for (const [key, child] of wanted) {
    const node = before.get(key)?.node ?? create(child, parent);
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
    if (child.tag) update(node, child, before.get(key)?.attributes);
    else if (node.data !== child) node.data = child;
    after.set(key, { node, attributes: child.attributes });
  }
  drawn.set(parent, after);
}

/** Moves the focus once the change that was just made has been drawn. */
export function focusSoon(id, options) {
  queueMicrotask(() => byId(id)?.focus(options));
}

export function download(name, blob) {
  const link = Object.assign(document.createElement("a"), { download: name });
  link.href = URL.createObjectURL(blob);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
