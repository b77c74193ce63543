// The calculation sheet's working for resistances, temperatures and heat flow.

function bareRadius({ inputs }) {
  return inputs.shape === "wall" ? 0 : inputs.outer_diameter / 2;
}

function outerRadius(line) {
  return line.rating.layers.at(-1)?.outer_radius ?? bareRadius(line);
}

/** " × the area of one section", at a radius with this symbol. */
function timesArea(shape, radius) {
  return { wall: "", sphere: ` × 4 × π × ${radius}^2` }[shape] ?? ` × 2 × π × ${radius}`;
}

function conductionFormula(work, shape, { inner_radius: inner, outer_radius: outer, k }) {
  work.set("r_in", inner, "length");
  work.set("r_out", outer, "length");
  work.set("t", outer - inner, "length");
  work.set("k", k, "conductivity");
  const perFoot = work.units.us ? "(k / 12)" : "k"; // k is for an inch, and lengths are in feet
  if (shape === "wall") return `t / ${perFoot}`;
  if (shape === "sphere") return `(1 / r_in − 1 / r_out) / (4 × π × ${perFoot})`;
  return `ln(r_out / r_in) / (2 × π × ${perFoot})`;
}

/** The formula of one resistance, with its symbols set. `index` is that of the layer it is or lies under. */
function resistanceFormula(work, line, kind, index) {
  const { inputs, wall, rating } = line;
  const layer = rating.layers[index];
  const bore = bareRadius(line) - (wall?.thickness ?? 0);
  const film = (symbol, radius) => {
    work.set("r", radius, "length");
    return `1 / (${symbol}${timesArea(inputs.shape, "r")})`;
  };
  switch (kind) {
    case "inside film":
      work.set("h_i", inputs.inside_h, "film coefficient");
      return film("h_i", bore);
    case "wall":
      return conductionFormula(work, inputs.shape, { inner_radius: bore, outer_radius: bareRadius(line), k: wall.k });
    case "layer":
      return conductionFormula(work, inputs.shape, layer);
    case "contact":
      work.set("r", layer.inner_radius, "length");
      work.set("R_c", layer.contact_resistance + (index ? 0 : inputs.contact_resistance), "area resistance");
      return inputs.shape === "wall" ? "R_c" : `R_c / (${timesArea(inputs.shape, "r").slice(3)})`;
    case "soil":
      work.set("z", inputs.depth, "length");
      work.set("r", outerRadius(line), "length");
      work.set("k", inputs.soil_k, "conductivity");
      return `arcosh(z / r) / (2 × π × ${work.units.us ? "(k / 12)" : "k"})`;
    default:
      if (rating.h_convection != null) return film("(h_c + h_r)", outerRadius(line));
      work.set("h_o", inputs.outside_h, "film coefficient");
      return film("h_o", outerRadius(line));
  }
}

function resistanceSteps(work, line) {
  const measure = sectionMeasures(line.inputs.shape).resistance;
  let index = 0;
  line.rating.resistances.forEach(({ kind, name, value }, i) => {
    work.step(capital(name), `R_${i + 1}`, resistanceFormula(work, line, kind, index), { si: value, measure });
    if (kind === "layer") index++;
  });
}

/** With a heater the flow changes on the way, so each resistance's own is shown. */
function heatedSteps(work, { rating }, flow) {
  work.note("Heat is released within the build-up, so the flow differs on the two sides of it. Outward is positive.");
  rating.resistances.forEach(({ name, inner_temperature: inner, outer_temperature: outer }, i) => {
    work.set("T_in", inner, "temperature");
    work.set("T_out", outer, "temperature");
    const last = i === rating.resistances.length - 1;
    const result = last ? { si: rating.section_flow, measure: flow } : { unit: work.units.label(flow) };
    work.step(`Through ${name}`, last ? "q" : `q_${i + 1}`, `(T_in − T_out) / R_${i + 1}`, result);
  });
}

function temperatureSteps(work, line) {
  const { resistances, section_flow: si, layers } = line.rating;
  const { resistance, flow } = sectionMeasures(line.inputs.shape);
  if (layers.some((layer) => layer.heat_input)) return heatedSteps(work, line, flow);
  if (!resistances.length) return work.state("Heat flow", "q", "from the solver", si, flow);
  const sum = resistances.map((_, i) => `R_${i + 1}`).join(" + ");
  work.step("All resistances", "R", sum, { unit: work.units.label(resistance) });
  work.set("T_0", resistances[0].inner_temperature, "temperature");
  work.set("T_a", resistances.at(-1).outer_temperature, "temperature");
  work.step("Heat flow outward", "q", "(T_0 − T_a) / R", { si, measure: flow });
  resistances.slice(0, -1).forEach(({ name, outer_temperature: outer }, i) => {
    work.step(`After ${name}`, `T_${i + 1}`, `T_${i} − q × R_${i + 1}`, { si: outer, measure: "temperature" });
  });
}

function wholeLineSteps(work, line) {
  const { inputs, rating } = line;
  const power = (si) => ({ si, measure: "power" });
  work.set("L", inputs.shape === "tank" ? inputs.height : inputs.length, "length");
  work.set("A", inputs.area, "area");
  work.set("a", inputs.allowance);
  const allowance = inputs.allowance ? " × (1 + a)" : "";
  const terms = [`q${{ wall: " × A", sphere: "" }[inputs.shape] ?? " × L"}${allowance}`];
  if (rating.roof) {
    work.state("Roof", "Q_roof", "the same layers, solved as a wall that faces up", rating.roof.heat_loss, "power");
    terms.push("Q_roof");
  }
  const flow = inputs.fittings_insulated ? "q" : "q_bare";
  if (line.fittings.length && !inputs.fittings_insulated) {
    const [{ count, length_each: each }, { heat_loss: loss }] = [line.fittings[0], rating.fittings[0]];
    const bare = loss / (count * each * (1 + inputs.allowance));
    work.state("Bare pipe", flow, "solved in the same way, with no layers", bare, "power per length");
  }
  line.fittings.forEach(({ kind, count, length_each: each }, i) => {
    work.set("n", count);
    work.set("L_each", each, "length");
    work.step(capital(kind), `Q_${kind}`, `${flow} × n × L_each${allowance}`, power(rating.fittings[i].heat_loss));
    terms.push(`Q_${kind}`);
  });
  if (inputs.flow == null) return work.step("Whole line", "Q", terms.join(" + "), power(rating.heat_loss));
  work.step("All at the inlet temperature", "Q_inlet", terms.join(" + "), { unit: work.units.label("power") });
  work.state("Whole line", "Q", "the same, integrated as the fluid's temperature changes", rating.heat_loss, "power");
}
