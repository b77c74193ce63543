// The calculation sheet of one line. While it is open it is all that the page shows, or prints.

let sheetOpener = null;

function geometryTable(line, units) {
  const flat = line.inputs.shape === "wall";
  const columns = present([
    { name: "Thickness", measure: "thickness", key: "thickness" },
    !flat && { name: "Inner radius", measure: "length", key: "inner_radius" },
    !flat && { name: "Outer radius", measure: "length", key: "outer_radius" },
    { name: "Outer area A", measure: "area", key: "outer_area" },
    { name: "Volume V", measure: "volume", key: "volume" },
    { name: "Inner face", measure: "temperature", key: "inner_temperature" },
    { name: "Outer face", measure: "temperature", key: "outer_temperature" },
    { name: "Mean k", measure: "conductivity", key: "k" },
  ]);
  const rows = line.rating.layers.map((layer, i) => [
    layerName(layer, i) + (layer.existing ? " (existing)" : ""),
    ...columns.map(({ measure, key }) => units.exact(measure, layer[key])),
  ]);
  const headings = columns.map(({ name, measure }) => [name, element("small", {}, units.label(measure))]);
  return rows.length ? plainTable(["Layer", ...headings], rows) : element("p", {}, "The line is bare.");
}

function geometryNote({ inputs, rating }, units) {
  const tube = "A = 2 × π × r_out × L and V = π × (r_out^2 − r_in^2) × L";
  const rule = {
    pipe: `${tube}, where L takes in any insulated fittings.`,
    tank: `${tube} for a shell of height L, plus the roof's area, and that area times the thickness.`,
    sphere: "A = 4 × π × r_out^2 and V = 4/3 × π × (r_out^3 − r_in^3).",
    wall: "V = A × thickness.",
  }[inputs.shape];
  const feet = units.us ? " The working is in feet, so k is divided by 12." : "";
  return rating.layers.length > 0 && element("p", { class: "note" }, withSubscripts(rule + feet));
}

function conductivityNotes({ rating, inputs }, units) {
  const varying = rating.layers.map((layer, i) => {
    if (layer.k_points.every(([, k]) => k === layer.k_points[0][1])) return null;
    const points = layer.k_points.map(([t, k]) => `${units.text("temperature", t)}: ${units.exact("conductivity", k)}`);
    return element("p", { class: "note" }, `k of ${layerName(layer, i)}: ${points.join("; ")}.`);
  });
  const factor = inputs.k_factor === 1 ? "" : ", times the k factor";
  const rule = `Mean k is ∫k dT / ΔT between a layer's faces: the trapezium rule on these points${factor}.`;
  return varying.some(Boolean) && [element("p", { class: "note" }, rule), varying];
}

function sourceList({ rating }, context) {
  const materials = new Map(rating.layers.map(({ material }) => [material.name, material.source]));
  const items = [...materials].map(([name, source]) => `${capital(name)}: ${source}`);
  return element("ul", { class: "note" }, [...items, ...context.sources].map((text) => element("li", {}, text)));
}

function signatureBoxes() {
  const blank = (name) => element("span", {}, name);
  const box = (role) => element("div", {}, element("strong", {}, role), ["Name", "Signature", "Date"].map(blank));
  return element("div", { class: "signatures" }, box("Prepared by"), box("Checked by"));
}

function sheetSections(line, context) {
  const units = new Units(context);
  const work = new Working(units);
  const worked = (...parts) => {
    for (const part of parts) part(work, line);
    return work.table();
  };
  const sections = [
    ["Inputs", facts(inputFacts(line, units), "inputs")],
    ["Geometry and conductivity", [geometryTable(line, units), geometryNote(line, units), conductivityNotes(line, units)]],
    ["Surface coefficients", worked(surfaceSteps)],
    ["Resistances, from the process outward", worked(resistanceSteps)],
    ["Heat flow and temperatures", worked(temperatureSteps, wholeLineSteps)],
    ["Plant practice", practiceSection(line, units)],
    ["Limits", [limitTable(line.rating, units), limitNote(line, units)]],
    ["Costs", worked(costSteps)],
    ["Notes", sheetNotes(line)],
    ["Sources", sourceList(line, context)],
  ];
  return sections
    .filter(([, content]) => content)
    .map(([title, content], i) => element("section", {}, element("h3", {}, `${i + 1}. ${title}`), content));
}

function practiceSection(line, units) {
  const { inputs, rating } = line;
  const latent = units.us ? `${significant(inputs.latent_heat / 2326)} Btu/lb` : `${significant(inputs.latent_heat / 1000)} kJ/kg`;
  const rules = present([
    rating.outlet_temperature != null && "The outlet is from flow × specific heat × dT/dx = −q(T), integrated along the line.",
    rating.condensate != null && `Condensate is the heat that the steam gives up, over its latent heat of ${latent}.`,
    inputs.hold_temperature != null && "Standing time is from the heat capacity of contents and wall × dT/dt = −Q(T).",
    rating.freeze_time != null && "Time to freeze is the time to reach the freezing point, and then to turn a quarter of the water to ice.",
    rating.trace_power != null && "Tracing makes good the loss at the hold temperature.",
    rating.stored_heat != null && "Stored heat is ∫ density × specific heat × (T − ambient) dV over the layers.",
  ]);
  const figures = facts(practiceFacts(line, units), "inputs");
  return figures && [figures, element("p", { class: "note" }, rules.join(" "))];
}

function limitNote({ rating }, units) {
  const dew = rating.dew_point == null ? "" : ` The dew point is ${units.text("temperature", rating.dew_point)}.`;
  const words = "Each limit is solved as above in its own weather, and a material's also at each design temperature.";
  return rating.limits.length > 0 && element("p", { class: "note" }, words + dew);
}

function sheetNotes({ explanation, notes, advice, warnings }) {
  const texts = present([explanation, notes, advice, warnings]);
  return texts.length > 0 && element("ul", {}, texts.map((text) => element("li", {}, text)));
}

function showSheet({ line, context }) {
  closeSheet();
  const print = button("Print", () => window.print(), { class: "primary" });
  const origin = present([context.project, context.file, line.place, `Lagwise ${context.version}`, context.date]);
  const sheet = element(
    "div",
    { class: "lagwise sheet", id: "lagwise-sheet" },
    element("nav", {}, button("Back to the line", closeSheet), print),
    element(
      "article",
      {},
      element("h2", {}, `Insulation calculation: ${line.tag}`),
      element("p", { class: "note" }, origin.join(" · ")),
      element("p", { class: "build-up" }, capital(line.build_up), " ", badge(line.status)),
      sheetSections(line, context),
      signatureBoxes(),
    ),
  );
  sheetOpener = document.activeElement;
  document.body.append(sheet);
  document.body.classList.add("lagwise-sheet-open");
  // For the foot of each printed page, so that a signed page names its line.
  document.documentElement.style.setProperty("--lagwise-foot", `"${CSS.escape(line.tag)}"`);
  window.scrollTo(0, 0);
  print.focus();
}

/** Whether there was a sheet to close. */
function closeSheet() {
  const sheet = document.getElementById("lagwise-sheet");
  if (!sheet) return false;
  sheet.remove();
  document.documentElement.style.removeProperty("--lagwise-foot");
  document.body.classList.remove("lagwise-sheet-open");
  sheetOpener?.focus();
  return true;
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && closeSheet()) event.preventDefault();
});
