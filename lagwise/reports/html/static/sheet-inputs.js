// The calculation sheet's inputs: those that bear on this line.

function inputFacts(line, units) {
  const { inputs, wall, rating } = line;
  const shown = (name, measure, applies = true) => {
    const value = inputs[name.toLowerCase().replaceAll(" ", "_").replace("₂", "2")];
    return applies && value != null && [name, measure ? units.exactText(measure, value) : String(value)];
  };
  const { shape } = inputs;
  const computed = rating.h_convection != null;
  const inAir = inputs.outside_temperature == null && inputs.depth == null;
  const [cold, touched, damp] = [rating.cop != null, rating.touch_temperature != null, rating.dew_point != null];
  const fluid = inputs.flow != null || inputs.hold_temperature != null;
  const face = faceOf(inputs);
  return [
    shown("Shape"),
    ["Size", line.size],
    shown("Outer diameter", "thickness"),
    wall && ["Wall", `${units.exactText("thickness", wall.thickness)} ${wall.material}`],
    inputs.oversize && rating.layers.length > 0 && ["Oversize bore", units.exactText("thickness", 2 * rating.layers[0].inner_radius)],
    shown("Length", "length", shape === "pipe"),
    shown("Area", "area", shape === "wall"),
    shown("Orientation", null, shape === "pipe" || shape === "wall"),
    shown("Height", "length", face !== "level pipe" && face !== "sphere"),
    shown("Temperature", "temperature"),
    shown("Steam pressure", "pressure", inputs.latent_heat != null || inputs.steam_price != null),
    ["Other end of its range", inputs.other_end == null ? null : units.exactText("temperature", inputs.other_end)],
    ["Design temperature", line.design_temperatures.map((t) => units.exactText("temperature", t)).join("; ")],
    shown("Inside h", "film coefficient"),
    shown("Contact resistance", "area resistance", inputs.contact_resistance > 0),
    shown("Outside temperature", "temperature"),
    shown("Ambient", "temperature", inputs.outside_temperature == null),
    shown("Wind", "speed", computed),
    shown("Outside h", "film coefficient"),
    shown(rating.layers.length ? "Emissivity" : "Bare emissivity", "number", computed),
    shown("Method", null, computed),
    shown("Touch ambient", "temperature", touched && inAir),
    shown("Touch wind", "speed", touched && computed),
    shown("Condensation ambient", "temperature", damp),
    shown("Humidity", "percent", damp),
    shown("Condensation wind", "speed", damp && computed),
    shown("Condensation margin", "temperature difference", damp),
    shown("Depth", "length"),
    shown("Soil k", "conductivity", inputs.depth != null),
    inputs.k_factor !== 1 && ["k factor", significant(inputs.k_factor)],
    line.measured && ["Measured surface", units.text("temperature", line.measured.surface)],
    line.measured && ["Air and wind then", `${units.text("temperature", line.measured.ambient)}, ${units.text("speed", line.measured.wind)}`],
    inputs.fitted_k_factor !== 1 && ["Fitted k factor", significant(inputs.fitted_k_factor)],
    shown("Allowance", "percent", inputs.allowance > 0),
    ...line.fittings.map(({ kind, count }) => [capital(kind), `${count}, ${inputs.fittings_insulated ? "insulated" : "bare"}`]),
    shown("Flow", "mass flow"),
    shown("Hold temperature", "temperature"),
    shown("Fluid specific heat", "specific heat", fluid && !line.superheat),
    shown("Fluid density", "density", inputs.hold_temperature != null),
    ["Present insulation", line.present],
    shown("Energy code"),
    shown("Objective", null, line.status === "optimal" || line.status === "feasible"),
    shown("Hours", "hours a year"),
    shown("Starts", "per year", inputs.starts > 0),
    shown("Steam price", "steam price"),
    ["Heat bought as", inputs.electric ? "electricity" : null],
    shown(cold ? "Electricity price" : "Energy price", "energy price", inputs.steam_price == null),
    cold ? ["COP", significant(rating.cop)] : shown("Efficiency", "percent"),
    shown(cold ? "Electricity CO₂ factor" : "CO₂ factor", "co2 factor"),
    shown("CO₂ price", "price per tonne", inputs.co2_price > 0),
    shown("Life", "years"),
    shown("Discount rate", "percent"),
    shown("Escalation", "percent"),
    shown("Fixing price", "price per length", shape === "pipe"),
    shown("Jacket price", "price per area"),
    ...rating.layers.map((layer, i) => [
      `Heat input under layer ${i + 1}`,
      layer.heat_input ? units.exactText("power", layer.heat_input) : null,
    ]),
  ];
}
