// The calculation sheet of one line.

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
  const gap = inputs.oversize
    ? " The first layer is oversize. The gap inside it is at the process temperature, so the wall and the inside film do not count."
    : "";
  const feet = units.us ? " The working is in feet, so k is divided by 12." : "";
  return rating.layers.length > 0 && element("p", { class: "note" }, withSubscripts(rule + gap + feet));
}

function conductivityNotes({ rating, inputs }, units) {
  const varying = rating.layers.map((layer, i) => {
    if (layer.k_points.every(([, k]) => k === layer.k_points[0][1])) return null;
    const points = layer.k_points.map(([t, k]) => `${units.text("temperature", t)}: ${units.exact("conductivity", k)}`);
    return element("p", { class: "note" }, `k of ${layerName(layer, i)}: ${points.join("; ")}.`);
  });
  const aged = inputs.fitted_k_factor !== 1 && rating.layers.some((layer) => layer.existing);
  const factor = (inputs.k_factor === 1 ? "" : ", times the k factor") + (aged ? ", times the fitted k factor if existing" : "");
  const rule = `Mean k is ∫k dT / ΔT between a layer's faces: the trapezium rule on these points${factor}.`;
  return varying.some(Boolean) && [element("p", { class: "note" }, rule), varying];
}

function sourceList({ rating }, context) {
  const materials = new Map(rating.layers.map(({ material }) => [material.name, material.source]));
  const items = [...materials].map(([name, source]) => `${capital(name)}: ${source}`);
  return element("ul", { class: "note" }, [...items, ...context.sources].map((text) => element("li", {}, text)));
}

/** What is not given stays blank, for a pen. */
function titleBlock({ title_block: entries }) {
  const boxes = entries.map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value)));
  return element("dl", { class: "title-block" }, boxes);
}

function signatureBoxes() {
  const blank = (name) => element("span", {}, name);
  const box = (role) => element("div", {}, element("strong", {}, role), ["Signature", "Date"].map(blank));
  return element("div", { class: "signatures" }, box("Prepared"), box("Checked"));
}

function sheetSections(line, context) {
  const units = new Units(context);
  const work = new Working(units);
  const worked = (...parts) => {
    for (const part of parts) part(work, line);
    return work.table();
  };
  let count = 0;
  const section = (title, content) => content && element("section", {}, element("h3", {}, `${++count}. ${title}`), content);
  // Side by side, so that the sheet fits one page.
  const pair = (...halves) => element("div", { class: "pair" }, halves.map((half) => present([half]).length > 0 && element("div", {}, half)));
  return [
    section("Inputs", facts(inputFacts(line, units), "inputs")),
    section("Geometry and conductivity", [geometryTable(line, units), geometryNote(line, units), conductivityNotes(line, units)]),
    section("Surface coefficients", worked(surfaceSteps)),
    pair(
      section("Resistances, from the process outward", worked(resistanceSteps)),
      section("Heat flow and temperatures", worked(temperatureSteps, wholeLineSteps)),
    ),
    pair(
      [
        section("Plant practice", practiceSection(line, units)),
        section("Limits", [limitTable(line.rating, units), limitNote(line, units)]),
        section("Notes", sheetNotes(line)),
      ],
      section("Costs", worked(costSteps)),
    ),
    section("Sources", sourceList(line, context)),
  ];
}

function practiceSection(line, units) {
  const { inputs, rating } = line;
  const latent = inputs.latent_heat && units.exactText("specific enthalpy", inputs.latent_heat);
  const steam = line.superheat;
  const rules = present([
    rating.outlet_temperature != null &&
      `The outlet is from flow × ${steam ? "dh/dx" : "specific heat × dT/dx"} = −q(T), integrated along the line.`,
    steam &&
      rating.outlet_temperature != null &&
      `The steam gives up ${units.exactText("specific enthalpy", steam.enthalpy)} of superheat before it condenses at ${units.text("temperature", steam.saturation)} (IAPWS-95).`,
    rating.condensate != null && `Condensate is the heat that the steam gives up${steam ? " after that" : ""}, over its latent heat of ${latent}.`,
    inputs.hold_temperature != null && "Standing time is from the heat capacity of contents and wall × dT/dt = −Q(T).",
    rating.freeze_time != null && "Time to freeze is the time to reach the freezing point, and then to turn a quarter of the water to ice.",
    rating.trace_power != null && "Tracing makes good the loss at the hold temperature.",
    rating.stored_heat != null && "Stored heat is ∫ density × specific heat × (T − ambient) dV over the layers.",
  ]);
  const figures = facts(practiceFacts(line, units), "inputs");
  return figures && [figures, element("p", { class: "note" }, rules.join(" "))];
}

function limitNote({ inputs, rating }, units) {
  const point = rating.frost_point == null ? "dew point" : "frost point, with the humidity taken over water,";
  const dew = rating.dew_point == null ? "" : ` The ${point} is ${units.text("temperature", rating.frost_point ?? rating.dew_point)}.`;
  const range = inputs.other_end == null ? "" : " Those on the materials and the surface hold at both ends of the range.";
  const words = `Each limit is solved as above in its own weather, and a material's also at each design temperature.${range}`;
  const code = rating.limits.some(({ name }) => name === "energy code")
    ? " The energy code's figure is r × (exp(k_code × Σ ln(r_out / r_in) / K) − 1), with r the bare radius and each K as the code counts it."
    : "";
  return rating.limits.length > 0 && element("p", { class: "note" }, withSubscripts(words + dew + code));
}

function sheetNotes({ explanation, notes, advice, warnings }) {
  const texts = present([explanation, notes, advice, warnings]);
  return texts.length > 0 && element("ul", {}, texts.map((text) => element("li", {}, text)));
}

function calculationSheet(line, context) {
  const origin = present([context.file, line.place, `Lagwise ${context.version}`]);
  return element(
    "article",
    {},
    element("header", {}, element("h2", {}, `Insulation calculation: ${line.tag}`), element("p", { class: "note" }, origin.join(" · "))),
    titleBlock(context),
    element("p", { class: "build-up" }, capital(line.build_up), " ", badge(line.status)),
    sheetSections(line, context),
    signatureBoxes(),
  );
}
