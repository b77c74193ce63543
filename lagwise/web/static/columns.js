// The table of how each column was read, with a list to correct it from.

/** `correct` is called with a column's key and the name chosen for it. */
function showColumns(columns, correct) {
  const focused = byId("columns").contains(document.activeElement) && document.activeElement.id;
  const headings = ["Column", "Your header", "Read as", "Unit", "First values"];
  const rows = columns.map((column) =>
    element(
      "tr",
      {},
      element("td", { class: "note" }, column.letter),
      element("td", {}, column.header),
      element("td", {}, fieldChoice(column, correct)),
      element("td", {}, column.units.length > 1 ? unitChoice(column, correct) : column.unit),
      element("td", { class: "note" }, column.samples.join(" · ")),
    ),
  );
  const head = element("thead", {}, element("tr", {}, headings.map((text) => element("th", {}, text))));
  byId("columns").replaceChildren(...present([rows.length > 0 && element("table", {}, head, element("tbody", {}, rows))]));
  if (focused) byId(focused)?.focus();
}

function fieldChoice({ letter, header, key, field }, correct) {
  const list = byId("field-choice").content.firstElementChild.cloneNode(true);
  list.value = field ?? "ignore";
  const attributes = { id: `column-${letter}`, "aria-label": `Read ${header || key} as`, class: !field && "blank" };
  return fill(list, { ...attributes, change: () => correct(key, list.value) }, []);
}

function unitChoice({ letter, header, key, field, unit, units }, correct) {
  const change = ({ target }) => correct(key, target.value ? `${field} [${target.value}]` : field);
  const isTaken = (text) => text.normalize("NFKC") === unit.normalize("NFKC");
  const options = units.map((text) => new Option(text, text, false, isTaken(text)));
  if (!units.some(isTaken)) options.unshift(new Option(unit || "as typed", "", false, true));
  return element("select", { id: `unit-${letter}`, class: "unit", "aria-label": `Unit of ${header || key}`, change }, options);
}

function showSheets(offered, chosen = []) {
  const focused = byId("sheets").contains(document.activeElement) && document.activeElement.id;
  const choice = (name, index) =>
    element("label", {}, element("input", { type: "checkbox", id: `sheet-${index}`, value: name, checked: chosen.includes(name) }), name);
  byId("sheet-choice").hidden = offered.length < 2;
  byId("sheets").replaceChildren(...offered.map(choice));
  if (focused) byId(focused)?.focus();
}
