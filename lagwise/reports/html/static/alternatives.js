// What else a designed line could have: each material alone, and each stock thickness.

function unitHeading(name, measure, units) {
  return [name, element("small", {}, units.label(measure))];
}

function costHeadings(units) {
  return [unitHeading("Installed", "money", units), unitHeading("Lifecycle", "money", units)];
}

function materialPanel({ choices, inputs, rating }, units) {
  const money = (value) => units.number("money", value) ?? "–";
  const rows = choices.designs.map(([buildUp, loss, installed, lifecycle, over]) => [
    capital(buildUp),
    units.number("power", sizeOf(loss)),
    money(installed),
    money(lifecycle),
    over ?? badge("chosen", "optimal"),
  ]);
  const over = ["Over the design", element("small", {}, inputs.objective)];
  const headings = ["Build-up", unitHeading(flowName(rating), "power", units), ...costHeadings(units), over];
  const out = choices.left_out.map(([names, reason]) => element("li", {}, element(names.length < 40 ? "strong" : "span", {}, `${capital(names)}: `), reason));
  const content = present([
    rows.length > 0 && plainTable(headings, rows),
    choices.prices.map((text) => element("p", {}, text)),
    out.length > 0 && element("ul", { class: "note" }, out),
  ]);
  return content.length > 0 && panel("The best in each single material", content);
}

function thicknessPanel({ choices, rating }, units) {
  if (!choices.thicknesses.length) return null;
  const rows = choices.thicknesses.map(([thickness, loss, surface, installed, lifecycle, breaks], i) => [
    [units.text("thickness", thickness), " ", i === choices.chosen && badge("chosen", "optimal"), breaks && element("small", {}, breaks)],
    units.number("power", sizeOf(loss)),
    units.number("temperature", surface),
    units.number("money", installed) ?? "–",
    units.number("money", lifecycle) ?? "–",
  ]);
  const figures = [unitHeading(flowName(rating), "power", units), unitHeading("Surface", "temperature", units)];
  const others = rating.layers.length > 1 ? `As layer ${choices.varied + 1}. The other layers stay as they are. ` : "";
  const caption = `${others}The surface is in the weather for heat loss; touch and condensation have their own.`;
  const title = `${capital(rating.layers[choices.varied].material.name)} at each stock thickness`;
  return panel(title, plainTable(["Thickness", ...figures, ...costHeadings(units)], rows), caption);
}

function alternativePanels(line, units) {
  return line.choices && [materialPanel(line, units), thicknessPanel(line, units)];
}
