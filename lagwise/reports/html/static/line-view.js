// The view of one line. It needs nothing of the page around it.

function tile(name, value, detail) {
  const figure = element("strong", {}, value);
  return value && element("div", { class: "tile" }, element("span", {}, name), figure, element("small", {}, detail));
}

/** Listed insulation that is not yet fitted would have been paid for anyway, so only the cost beyond it pays back. */
function paybackWords({ rating, present: listed }, units) {
  if (rating.payback == null) return null;
  if (rating.payback === 0) return "pays back at once: no dearer than the baseline";
  const extra = listed && !rating.retrofit ? "the extra over the baseline " : "";
  return `${extra}pays back in ${units.text("years", rating.payback)}`;
}

function lineTiles(line, units) {
  const { inputs, rating } = line;
  const rate = units.text("power per length", sizeOf(rating.heat_loss_per_metre));
  const touch = inputs.outside_temperature == null && rating.heat_loss > 0 && units.text("temperature", rating.touch_temperature);
  return element(
    "div",
    { class: "tiles" },
    tile(flowName(rating), units.text("power", sizeOf(rating.heat_loss)), rate ?? units.text("heat flux", sizeOf(rating.heat_flux))),
    tile("Surface", units.text("temperature", rating.surface_temperature), touch && `${touch} in the touch weather`),
    tile("Installed cost", units.text("money", rating.installed_cost) ?? "No price", paybackWords(line, units)),
    tile("Lifecycle cost", units.text("money", rating.lifecycle_cost), `over ${inputs.life} years`),
  );
}

function layerTable({ layers }, units) {
  const columns = [
    ["Thickness", "thickness", "thickness"],
    ["Mean k", "conductivity", "k"],
    ["Inner face", "temperature", "inner_temperature"],
    ["Outer face", "temperature", "outer_temperature"],
    ["Cost", "money", "cost"],
  ];
  const rows = layers.map((layer, i) => [
    [swatch(layer.material.colour), layerName(layer, i), layer.existing && " (existing)"],
    ...columns.map(([, measure, key]) => units.number(measure, layer[key]) ?? "–"),
  ]);
  const headings = columns.map(([name, measure]) => [name, element("small", {}, units.label(measure))]);
  return plainTable(["Layer", ...headings], rows);
}

function furtherFacts({ rating }, units) {
  const retrofit = { keep: "keep as it is", add: "add to it", replace: "strip and replace" }[rating.retrofit];
  const compared = rating.baseline_heat_loss !== rating.heat_loss;
  return [
    ["Present insulation", retrofit],
    compared && [`Baseline ${flowName(rating).toLowerCase()}`, units.text("power", sizeOf(rating.baseline_heat_loss))],
    ["Energy cost", units.text("money a year", rating.annual_energy_cost)],
    compared && ["Saving on the baseline", units.text("money a year", rating.annual_saving)],
    ["CO₂", units.text("co2", rating.co2)],
    ["Overall U, outer surface", units.text("film coefficient", rating.overall_u)],
    ["h by convection", units.text("film coefficient", rating.h_convection)],
    ["h by radiation", units.text("film coefficient", rating.h_radiation)],
    [rating.frost_point == null ? "Dew point" : "Frost point", units.text("temperature", rating.frost_point ?? rating.dew_point)],
    ["Critical radius", units.text("thickness", rating.critical_radius)],
    ["Break-even radius", units.text("thickness", rating.break_even_radius)],
  ];
}

function alternativeTable({ alternatives }, units) {
  const rows = alternatives.map((other) => [
    other.kind,
    other.build_up + (other.broken.length ? ` (breaks ${other.broken.join(", ")})` : ""),
    units.text("power", sizeOf(other.heat_loss)),
    units.text("money", other.installed_cost) ?? "–",
    units.text("money", other.lifecycle_cost) ?? "–",
  ]);
  return rows.length ? plainTable(["Choice", "Build-up", "Heat flow", "Installed", "Lifecycle"], rows, 2) : null;
}

function nearestTable({ nearest }) {
  const rows = nearest.map(([name, ...values]) => [capital(name), ...values]);
  return rows.length ? plainTable(["Limit", "Asked for", "Nearest that can be met"], rows) : null;
}

function ratedPanels(line, units, context) {
  const { rating } = line;
  const optional = (title, content, caption) => content && panel(title, content, caption);
  return [
    crossSection(line, units),
    lineCharts(line, units, context).map((chart) => chartPanel(chart)),
    rating.layers.length > 0 && panel("Layers, from the process outward", layerTable(rating, units)),
    panel("Limits", limitTable(rating, units)),
    alternativePanels(line, units),
    optional("Plant practice", facts(practiceFacts(line, units))),
    optional("Fittings", fittingTable(rating, units), "Each counts as a length of the pipe, which is approximate."),
    panel("Further figures", facts(furtherFacts(line, units))),
    optional("Other choices", alternativeTable(line, units)),
  ];
}

/** Draws `data`, from Python's `line_data`, into `parent`, in place of whatever was there. */
function showLine(parent, data) {
  const { line, context } = data;
  const units = new Units(context);
  const heading = element(
    "header",
    {},
    element("div", {}, element("h2", { tabindex: -1 }, line.tag), badge(line.status)),
    line.rating && button("Calculation sheet", () => showSheet(data), { class: "primary" }),
  );
  const nearest = nearestTable(line);
  const view = element(
    "article",
    { class: "lagwise line" },
    heading,
    element("p", { class: "note" }, present([line.inputs && describeLine(line, units), line.place]).join(" · ")),
    line.rating && element("p", { class: "build-up" }, capital(line.build_up)),
    [line.explanation, ...line.notes].map((text) => text && element("p", {}, text)),
    line.warnings.map((text) => element("p", { class: "notice" }, text)),
    line.advice.length > 0 && element("ul", { class: "advice" }, line.advice.map((text) => element("li", {}, text))),
    line.rating && lineTiles(line, units),
    element(
      "div",
      { class: "panels" },
      nearest && panel("What can be met", nearest),
      line.charts.map((chart) => chartPanel(chart)),
      line.rating && ratedPanels(line, units, context),
    ),
  );
  releaseCharts(parent);
  parent.replaceChildren(view);
}
