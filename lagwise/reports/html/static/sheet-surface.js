// The calculation sheet's working for h. It spells out the correlations of `thermal.convection`.

const CHURCHILL_CHU = (base, scale) => `(${base} + 0.387 × Ra^(1/6) / (1 + (${scale} / Pr)^(9/16))^(8/27))^2`;
const CROSS_FLOW = "0.3 + 0.62 × √(Re) × Pr^(1/3) / (1 + (0.4 / Pr)^(2/3))^0.25 × (1 + (Re / 282000)^(5/8))^0.8";
const LAMINAR_PLATE = "0.6774 × √(Re) × Pr^(1/3) / (1 + (0.0468 / Pr)^(2/3))^0.25";
const TURBULENT_PLATE = "(0.037 × Re^0.8 − 871) × Pr^(1/3)";
const SPHERE_RAYLEIGH = "Ra / (1 + (0.469 / Pr)^(9/16))^(16/9)";

function faceOf({ shape, orientation }) {
  if (shape === "sphere") return "sphere";
  if (shape === "wall") return orientation === "up" || orientation === "down" ? "level wall" : "upright wall";
  return shape === "pipe" && orientation === "horizontal" ? "level pipe" : "upright pipe";
}

/** For a face: its lengths in still air and in wind, the two Nusselt numbers, and how they are mixed. */
function correlation({ inputs, rating }) {
  const cylinder = { windy: "D", forced: ["Churchill–Bernstein", () => CROSS_FLOW] };
  const plate = { forced: ["flat plate", (reynolds) => (reynolds < 5e5 ? LAMINAR_PLATE : TURBULENT_PLATE)] };
  const upright = { still: "H", natural: ["Churchill–Chu", CHURCHILL_CHU(0.825, 0.492)] };
  const rising = (inputs.orientation === "up") === rating.surface_temperature > inputs.ambient;
  return {
    "level pipe": {
      ...cylinder,
      still: "D",
      natural: ["Churchill–Chu", CHURCHILL_CHU(0.6, 0.559)],
      mixed: "(0.3 + ((Nu_n − 0.3)^4 + (Nu_f − 0.3)^4)^(1/4)) × k_a / D",
    },
    "upright pipe": { ...cylinder, ...upright, mixed: "((Nu_n / H)^3 + (Nu_f / D)^3)^(1/3) × k_a" },
    "upright wall": { ...plate, ...upright, windy: "H", mixed: "(Nu_n^3 + Nu_f^3)^(1/3) × k_a / H" },
    "level wall": {
      ...plate,
      still: "(H / 4)",
      windy: "(H / 4)",
      natural: ["level plate", rising ? "max(0.54 × Ra^0.25, 0.15 × Ra^(1/3))" : "0.27 × Ra^0.25"],
      mixed: "(Nu_n^3.5 + Nu_f^3.5)^(1/3.5) × k_a / (H / 4)",
    },
    sphere: {
      still: "D",
      windy: "D",
      natural: ["Churchill", `2 + 0.589 × (${SPHERE_RAYLEIGH})^0.25 × (1 + 7.44 / 10^8 × ${SPHERE_RAYLEIGH})^(1/12)`],
      forced: ["Whitaker", () => "2 + (0.4 × √(Re) + 0.06 × Re^(2/3)) × Pr^0.4"],
      mixed: "(2 + ((Nu_n − 2)^4 + (Nu_f − 2)^4)^(1/4)) × k_a / D",
    },
  }[faceOf(inputs)];
}

/** Adds the steps up to h by convection, and gives the formula of that last step. */
function c680Steps(work, line) {
  const [film, ...properties] = line.air;
  const symbols = { k_a: " W/(m·K)", μ: " Pa·s", ρ: " kg/m³", c_p: " J/(kg·K)", Pr: "" };
  const listed = Object.entries(symbols).map(([symbol, unit], i) => {
    work.set(symbol, properties[i]);
    return `${symbol} = ${significant(properties[i])}${unit}`;
  });
  work.set("T_f", film);
  work.note(withSubscripts(`Air at the film temperature T_f = ${significant(film)} K: ${listed.join(", ")}.`));
  const { still, windy, natural, forced, mixed } = correlation(line);
  work.step("Rayleigh number", "Ra", `9.80665 × ΔT × ${still}^3 × ρ^2 × c_p / (T_f × μ × k_a)`);
  work.step(`Still air, ${natural[0]}`, "Nu_n", natural[1]);
  if (!line.inputs.wind) return `Nu_n × k_a / ${still}`;
  work.step("Reynolds number", "Re", `ρ × v × ${windy} / μ`);
  work.step(`Wind, ${forced[0]}`, "Nu_f", forced[1](work.value("Re")));
  return mixed;
}

function isoFormula(work, face) {
  const [difference, wind, diameter, height] = ["ΔT", "v", "D", "H"].map((symbol) => work.value(symbol));
  const level = diameter ** 3 * difference <= 10 ? "1.25 × (ΔT / D)^0.25" : "1.21 × ΔT^(1/3)";
  const upright = height ** 3 * difference <= 10 ? "1.32 × (ΔT / H)^0.25" : "1.74 × ΔT^(1/3)";
  const still = face === "level pipe" ? level : upright;
  const onWall = wind * height <= 8 ? "3.96 × √(v / H)" : "5.76 × (v^4 / H)^0.2";
  const onPipe = wind * diameter <= 8.55e-3 ? "0.0081 / D + 3.14 × √(v / D)" : "8.9 × v^0.9 / D^0.1";
  return wind ? `max(${still}, ${face === "upright wall" ? onWall : onPipe})` : still;
}

function convectionSteps(work, line) {
  const { inputs, rating } = line;
  const face = faceOf(inputs);
  const figures = {
    ΔT: [Math.abs(rating.surface_temperature - inputs.ambient), "K", true],
    D: [2 * outerRadius(line), "m", inputs.shape !== "wall"],
    H: [inputs.height, "m", face !== "level pipe" && face !== "sphere"],
    v: [inputs.wind, "m/s", true],
  };
  const listed = Object.entries(figures).map(([symbol, [value, unit, used]]) => {
    work.set(symbol, value);
    return used && `${symbol} = ${significant(value)} ${unit}`;
  });
  const iso = inputs.method === "ISO 12241" && face !== "sphere" && face !== "level wall";
  work.note(`Convection by the ${iso ? "ISO 12241" : "ASTM C680"} method, in SI units: ${present(listed).join(", ")}.`);
  const formula = iso ? isoFormula(work, face) : c680Steps(work, line);
  const converted = work.units.us ? `(${formula}) / 5.67826` : formula;
  work.step("Convection", "h_c", converted, { si: rating.h_convection, measure: "film coefficient" });
}

function surfaceSteps(work, line) {
  const { inputs, rating } = line;
  if (rating.h_convection == null) return;
  const [zero, sigma] = work.units.us ? [459.67, 1.7123e-9] : [273.15, 5.6704e-8];
  work.state("Surface", "T_s", "found by iteration; the temperatures below arrive at it again", rating.surface_temperature, "temperature");
  convectionSteps(work, line);
  work.set("T_a", inputs.ambient, "temperature");
  work.set("ε", rating.layers.length ? inputs.emissivity : inputs.bare_emissivity);
  work.set("σ", sigma);
  const formula = `ε × σ × ((T_s + ${zero})^2 + (T_a + ${zero})^2) × (T_s + T_a + ${2 * zero})`;
  work.step("Radiation", "h_r", formula, { si: rating.h_radiation, measure: "film coefficient" });
}
