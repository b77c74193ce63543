// What the line view and the calculation sheet both say of a line.

function layerName(layer, index) {
  return `${index + 1}. ${layer.material.name}`;
}

function flowName(rating) {
  return rating.heat_loss < 0 ? "Heat gain" : "Heat loss";
}

function sizeOf(value) {
  return value == null ? null : Math.abs(value);
}

/** The measures of a resistance and of the flow through it, for one section of this shape. */
function sectionMeasures(shape) {
  if (shape === "wall") return { resistance: "area resistance", flow: "heat flux" };
  if (shape === "sphere") return { resistance: "resistance", flow: "power" };
  return { resistance: "length resistance", flow: "power per length" };
}

function describeLine({ inputs, size }, units) {
  const extent = {
    pipe: `${units.text("length", inputs.length)} long`,
    wall: units.text("area", inputs.area),
    tank: `${units.text("length", inputs.height)} high`,
  }[inputs.shape];
  return present([
    capital(inputs.shape),
    size,
    extent && (inputs.per_unit ? `taken as ${extent}` : extent),
    inputs.temperature != null && `at ${units.text("temperature", inputs.temperature)}`,
  ]).join(", ");
}

function limitTable({ limits }, units) {
  if (!limits.length) return element("p", { class: "note" }, "No limit applies to this line.");
  const rows = limits.map((check) => {
    const margin = check.upper ? check.limit - check.value : check.value - check.limit;
    const span = check.measure === "temperature" ? "temperature difference" : check.measure;
    const critical = check.upper ? "Heat flow, against none of the new layers" : "Outer radius, against the critical";
    const layer = check.layer == null ? "" : `, layer ${check.layer + 1}`;
    return [
      (check.name === "avoid critical radius" ? critical : capital(check.name)) + layer,
      `${check.upper ? "≤" : "≥"}\u00a0${units.text(check.measure, check.limit)}`,
      units.text(check.measure, check.value),
      units.text(span, check.met ? Math.max(margin, 0) : margin), // met within the solver's tolerance is no shortfall
      check.met ? badge("met", "ok") : badge("not met", "fails"),
    ];
  });
  return element("div", { class: "limits" }, plainTable(["Limit", "Allowed", "Worst case", "Margin", "Result"], rows));
}

function practiceFacts({ inputs, rating }, units) {
  const hold = units.text("temperature", inputs.hold_temperature);
  const cooldown = units.text("time", rating.cooldown_time) ?? "never reached";
  const roof = rating.roof;
  return [
    ["Outlet temperature", units.text("temperature", rating.outlet_temperature)],
    ["Condensate", units.text("mass flow", rating.condensate)],
    hold && [`Standing time to ${hold}`, cooldown],
    ["Time to freeze", units.text("time", rating.freeze_time)],
    ["Tracing power", units.text("power per length", rating.trace_power)],
    ["Stored heat", units.text("heat", rating.stored_heat)],
    roof && ["Roof area", units.text("area", roof.area)],
    roof && [`${flowName(rating)} of the roof`, units.text("power", sizeOf(roof.heat_loss))],
    roof && ["Roof, from the inside out", roof.temperatures.map((t) => units.text("temperature", t)).join(" → ")],
  ];
}

function fittingTable(rating, units) {
  const rows = [...rating.fittings]
    .sort((a, b) => Math.abs(b.heat_loss) - Math.abs(a.heat_loss))
    .map((fitting) => [
      `${capital(fitting.kind)}, ${fitting.insulated ? "insulated" : "bare"}`,
      grouped(fitting.count, 2, 0),
      units.text("power", sizeOf(fitting.heat_loss)),
      fitting.insulated ? "–" : units.text("power", fitting.saving),
    ]);
  return rows.length ? plainTable(["Fittings", "Count", flowName(rating), "Saved if insulated"], rows) : null;
}
