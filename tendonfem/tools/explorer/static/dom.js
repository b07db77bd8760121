// Elements are built from nodes and never from markup, so users' text stays text.
export const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat());
  return element;
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function table(header, rows) {
  const row = ([name, ...cells]) =>
    html("tr", {}, html("th", { scope: "row" }, name), cells.map((cell) => html("td", {}, cell)));
  const head = html("tr", {}, header.map((name) => html("th", { scope: "col" }, name)));
  return html("table", {}, html("thead", {}, head), html("tbody", {}, rows.map(row)));
}

// Sizes are kept, because asking for one after each change makes the browser lay the page out anew.
const sizes = new Map();

export function sizeOf(id) {
  return sizes.get(id) ?? byId(id).getBoundingClientRect();
}

export function onResize(ids, action) {
  const observer = new ResizeObserver((changes) => {
    for (const { target, contentRect } of changes) sizes.set(target.id, contentRect);
    action();
  });
  for (const id of ids) observer.observe(byId(id));
}

// Unlike `disabled`, this leaves the keyboard's focus on the button.
export function setEnabled(id, isEnabled) {
  byId(id).setAttribute("aria-disabled", !isEnabled);
}

export function onPress(id, action) {
  const button = byId(id);
  button.onclick = () => button.getAttribute("aria-disabled") === "true" || action();
}
