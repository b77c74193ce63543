// The calculation sheet's working for installed cost, energy and lifecycle cost.

function layerCostStep(work, { inputs }, layer, index) {
  const [name, symbol] = [layerName(layer, index), `C_${index + 1}`];
  if (layer.existing) return work.state(name, symbol, "already fitted", 0, "money");
  if (layer.quoted) return work.state(name, symbol, "as quoted on the Prices sheet, with a jacket of its own size", layer.cost, "money");
  work.set("labour", layer.material.labour, "price per area");
  work.set("price", layer.material.price, "price per volume");
  work.set("A", layer.outer_area, "area");
  work.set("V", layer.volume, "volume");
  const fixing = inputs.shape === "pipe" ? "fixing × L + " : "";
  const plies = layer.plies > 1 ? "plies × " : "";
  if (plies) work.set("plies", layer.plies);
  work.step(name, symbol, `${fixing}${plies}labour × A + price × V`, { si: layer.cost, measure: "money" });
}

function installedSteps(work, line) {
  const { inputs, rating } = line;
  const money = (si) => ({ si, measure: "money" });
  if (rating.installed_cost == null) return work.note("A material has no price, so there is no installed or lifecycle cost.");
  if (rating.layers.every((layer) => layer.existing) && !rating.installed_cost) {
    return work.state("Installed cost", "C", "no new layer", 0, "money");
  }
  const covered = inputs.fittings_insulated ? line.fittings : [];
  work.set("L", covered.reduce((sum, { count, length_each: each }) => sum + count * each, inputs.length), "length");
  work.set("fixing", inputs.fixing_price, "price per length");
  const terms = rating.layers.map((layer, i) => {
    layerCostStep(work, line, layer, i);
    return `C_${i + 1}`;
  });
  if (rating.jacket_cost) {
    work.set("price", inputs.jacket_price, "price per area");
    work.set("A", rating.layers.at(-1).outer_area, "area");
    const quoted = rating.layers.find((layer) => layer.quoted);
    if (quoted) work.set("A_quoted", quoted.outer_area, "area");
    work.step("Jacket", "C_j", quoted ? "price × (A − A_quoted)" : "price × A", money(rating.jacket_cost));
    terms.push("C_j");
  }
  if (rating.stripping_cost) {
    const price = work.units.exactText("price per area", inputs.stripping_price);
    work.state("Stripping", "C_s", `${price} on the old outer surface`, rating.stripping_cost, "money");
    terms.push("C_s");
  }
  work.step("Installed cost", "C", terms.join(" + "), money(rating.installed_cost));
}

function energySteps(work, { inputs, rating }) {
  const cold = rating.cop != null;
  const [perKilowatt, perKilowattHour] = work.units.us ? ["3412.14", "3412.14"] : ["1000", "3.6"];
  work.set("Q", Math.abs(rating.heat_loss), "power");
  work.set("hours", inputs.hours);
  work.set("starts", inputs.starts);
  work.set("stored", Math.abs(rating.stored_heat ?? 0), "heat");
  work.set(cold ? "COP" : "η", cold ? rating.cop : inputs.efficiency);
  const steady = `Q × hours / ${perKilowatt}`;
  const heat = inputs.starts ? `(${steady} + starts × stored / ${perKilowattHour})` : steady;
  work.step("Energy bought", "E", `${heat} / ${cold ? "COP" : "η"}`, { si: rating.annual_energy, measure: "energy a year" });
  const cost = { si: rating.annual_energy_cost, measure: "money a year" };
  if (cold || inputs.steam_price == null) {
    work.set("price", cold ? inputs.electricity_price : inputs.energy_price);
    work.step("Energy cost", "C_e", "E × price", cost);
  } else {
    work.set("price", inputs.steam_price, "steam price");
    work.set("h_steam", inputs.steam_heat, "specific enthalpy");
    work.step("Steam cost", "C_e", `E × η × ${work.units.us ? "3.41214" : "3.6"} / h_steam × price`, cost);
  }
  work.set("factor", cold ? inputs.electricity_co2_factor : inputs.co2_factor);
  work.step("CO₂", "m", "E × factor / 1000", { si: rating.co2, measure: "co2" });
}

function costSteps(work, line) {
  const { inputs, rating } = line;
  installedSteps(work, line);
  energySteps(work, line);
  if (rating.lifecycle_cost == null) return;
  work.set("n", inputs.life);
  work.set("i", inputs.discount_rate);
  work.set("e", inputs.escalation);
  work.set("price", inputs.co2_price);
  const level = inputs.discount_rate === inputs.escalation;
  work.step("Present-value factor", "F", level ? "n / (1 + i)" : "(1 − ((1 + e) / (1 + i))^n) / (i − e)");
  const yearly = inputs.co2_price ? "(C_e + m × price)" : "C_e";
  work.step("Lifecycle cost", "C_life", `C + ${yearly} × F`, { si: rating.lifecycle_cost, measure: "money" });
}
