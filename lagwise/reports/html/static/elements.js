// Building the page. Text only ever goes in as a text node, so users' text cannot become markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (name === "style") Object.assign(node.style, value);
    else if (value != null && value !== false) node.setAttribute(name, value);
  }
  node.append(...present(children));
  return node;
}

/** A nested list made flat, without the entries that a condition left out. */
function present(items) {
  return items.flat(Infinity).filter((item) => item != null && item !== false && item !== "");
}

/** An attribute whose value is a function is a listener. */
function element(name, attributes = {}, ...children) {
  return fill(document.createElement(name), attributes, children);
}

function svgElement(name, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);
}

function button(text, click, attributes = {}) {
  return element("button", { type: "button", click, ...attributes }, text);
}

function badge(text, colour = text) {
  return element("span", { class: "badge", "data-colour": colour }, text);
}

function swatch(colour) {
  return element("span", { class: "swatch", style: { background: colour } });
}

/** A short table. Columns from `firstNumber` on are set to the right. */
function plainTable(headings, rows, firstNumber = 1) {
  const cells = (name, row) =>
    row.map((cell, i) => element(name, { class: i >= firstNumber && "number" }, cell));
  return element(
    "div",
    { class: "scroll" },
    element(
      "table",
      {},
      element("thead", {}, element("tr", {}, cells("th", headings))),
      element("tbody", {}, present(rows.map((row) => row && element("tr", {}, cells("td", row))))),
    ),
  );
}

/** Pairs of a name and a value; a pair without a value is left out. */
function facts(pairs, kind = "facts") {
  const given = pairs.filter((pair) => pair && present([pair[1]]).length);
  const item = ([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value));
  return given.length ? element("dl", { class: kind }, given.map(item)) : null;
}

function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
