// The charts of one line. Each function gives {title, figure, caption}.

const LIMIT_COLOUR = "#D55E00";
const RULED_OUT_COLOUR = "rgba(107, 114, 128, 0.18)";
const PROFILE_STEPS = 24;

/** The common layout of `charts.layout`, with its axes titled and changed. */
function lineLayout(context, xaxis, yaxis, more) {
  const axis = (common, { title, ...changes }) => ({ ...common, title: { ...common.title, text: escapeLabel(title) }, ...changes });
  const { layout } = context;
  return { ...layout, xaxis: axis(layout.xaxis, xaxis), yaxis: axis(layout.yaxis, yaxis), ...more };
}

function series(name, x, y, line, more = {}) {
  return { type: "scatter", mode: "lines", name, x, y, line, hovertemplate: "%{x:,.4~r}, %{y:,.4~r}", ...more };
}

function band(x0, x1, fillcolor, opacity = 1) {
  return { type: "rect", yref: "paper", x0, x1, y0: 0, y1: 1, fillcolor, opacity, line: { width: 0 }, layer: "below" };
}

/** [radius, temperature] across a layer: ∫k dT is shared out as the shape's resistance is. */
function layerProfile(layer, shape) {
  const { inner_radius: r1, outer_radius: r2, inner_temperature: t1, outer_temperature: t2 } = layer;
  const kAt = (t) => {
    const found = layer.k_points.findIndex(([knot]) => knot >= t);
    const above = found < 0 ? layer.k_points.length - 1 : Math.max(found, 1);
    const [[ta, ka], [tb, kb]] = [layer.k_points[above - 1], layer.k_points[above]];
    return tb === ta ? ka : ka + ((kb - ka) * (t - ta)) / (tb - ta);
  };
  const radiusAt = {
    wall: (share) => r1 + share * (r2 - r1),
    sphere: (share) => 1 / (1 / r1 - share * (1 / r1 - 1 / r2)),
  }[shape] ?? ((share) => r1 * (r2 / r1) ** share);
  const temperatureAt = (step) => t1 + ((t2 - t1) * step) / PROFILE_STEPS;
  const sums = [0];
  for (let step = 0; step < PROFILE_STEPS; step++) sums.push(sums[step] + kAt(temperatureAt(step + 0.5)));
  return sums.map((sum, step) => [radiusAt(sum / sums.at(-1)), temperatureAt(step)]);
}

function temperatureChart(line, units, context) {
  const { layers } = line.rating;
  const depth = (radius) => units.value("thickness", radius - layers[0].inner_radius);
  const degrees = (t) => units.value("temperature", t);
  const points = layers.flatMap((layer) => layerProfile(layer, line.inputs.shape));
  const [low, high] = [Math.min, Math.max].map((pick) => pick(...points.map(([, t]) => t)));
  const limits = layers.flatMap((layer) => {
    const both = [layer.max_temperature, layer.material.min_temperature].filter((limit) => limit != null);
    return both.map((limit) => ({ layer, limit }));
  });
  // A limit far from the line's temperatures would flatten the curve, so it goes in the caption.
  const near = ({ limit }) => limit < high + (high - low) && limit > low - (high - low) / 2;
  const drawn = limits.filter(near);
  const ends = (layer) => [depth(layer.inner_radius), depth(layer.outer_radius)];
  const width = depth(layers.at(-1).outer_radius);
  const data = present([
    series("Temperature", points.map(([r]) => depth(r)), points.map(([, t]) => degrees(t)), {
      color: context.layout.font.color,
      width: 2.5,
    }),
    drawn.length > 0 &&
      series(
        "Material's limit",
        drawn.flatMap(({ layer }) => [...ends(layer), null]),
        drawn.flatMap(({ limit }) => [degrees(limit), degrees(limit), null]),
        { color: LIMIT_COLOUR, dash: "dash" },
      ),
  ]);
  const layout = lineLayout(
    context,
    { title: units.title("Distance from the bare face", "thickness"), range: [0, width], showgrid: false },
    { title: units.title("Temperature", "temperature") },
    {
      showlegend: true,
      shapes: layers.map((layer) => ({ ...band(...ends(layer), layer.material.colour, 0.28), line: { color: "#FFFFFF" } })),
      annotations: layers.map((layer, i) => {
        const x = depth(layer.inner_radius + layer.thickness / 2);
        return { x, y: 0, yref: "paper", yanchor: "bottom", text: String(i + 1), showarrow: false };
      }),
    },
  );
  const far = limits.filter((limit) => !near(limit));
  const named = [...new Set(far.map(({ layer, limit }) => `${layer.material.name} ${units.text("temperature", limit)}`))];
  const caption = `In steady running; the table of limits has the worst cases.${far.length ? ` Limits off the scale: ${named.join("; ")}.` : ""}`;
  return { title: "Temperature through the layers", figure: { data, layout }, caption };
}

/** The stretches of `x` where a limit is broken, each reaching halfway to the next point that holds. */
function ruledOut(x, broken) {
  const edge = (i, step) => (x[i] + (x[i + step] ?? x[i])) / 2;
  const runs = [];
  broken.forEach((mask, i) => {
    if (!mask) return;
    if (!broken[i - 1]) runs.push({ from: edge(i, -1), mask: 0 });
    Object.assign(runs.at(-1), { to: edge(i, 1), mask: runs.at(-1).mask | mask });
  });
  return runs;
}

function ruledOutKey(runs) {
  const marker = { symbol: "square", size: 14, color: RULED_OUT_COLOUR };
  return runs.length > 0 && series("Ruled out", [null], [null], {}, { mode: "markers", marker });
}

function ruledOutReasons(runs, units, context) {
  const reason = ({ from, to, mask }) => {
    const names = context.limits.filter((_, bit) => (mask >> bit) & 1).join(", ");
    const [start, end] = [from, to].map((value) => grouped(value, units.us ? 1 : 0));
    const span = parseFloat(start) ? `from about ${start} to ${end}` : `up to about ${end}`;
    return ` Ruled out ${span} ${units.label("thickness")}: ${names}.`;
  };
  return runs.map(reason).join("");
}

function designMark(line, x, y, context) {
  const marker = { symbol: "diamond", size: 12, color: context.layout.font.color, line: { color: "#FFFFFF", width: 1 } };
  const name = { optimal: "Optimum", feasible: "Chosen" }[line.status] ?? "As given";
  return series(name, [x], [y], {}, { mode: "markers", marker, cliponaxis: false });
}

function costChart(line, curve, units, context) {
  const { rating } = line;
  const layer = rating.layers[curve.layer];
  const x = curve.thickness.map((t) => units.value("thickness", t));
  const runs = ruledOut(x, curve.broken);
  const energy = curve.lifecycle_cost.map((cost, i) => cost - curve.installed_cost[i]);
  const [blue, , green, orange] = context.layout.colorway;
  const data = present([
    series("Lifecycle", x, curve.lifecycle_cost, { color: blue, width: 2.5 }),
    series("Installed", x, curve.installed_cost, { color: green, dash: "dash" }),
    series("Energy", x, energy, { color: orange, dash: "dot" }),
    designMark(line, units.value("thickness", layer.thickness), rating.lifecycle_cost, context),
    ruledOutKey(runs),
  ]);
  // Next to no insulation can cost many times the optimum, which would hide the shape around it.
  const top = Math.min(1.05 * Math.max(...curve.lifecycle_cost), 2.2 * rating.lifecycle_cost);
  const layout = lineLayout(
    context,
    { title: units.title(`Thickness of layer ${curve.layer + 1}, ${layer.material.name}`, "thickness"), range: [0, x.at(-1)] },
    { title: units.title("Cost", "money"), range: [0, top || 1] },
    { shapes: runs.map((run) => band(run.from, run.to, RULED_OUT_COLOUR)) },
  );
  const others = rating.layers.length > 1 ? "The other layers stay as they are. " : "";
  // Without this, a curve that still falls beyond the optimum looks like a mistake.
  const stock = layer.thickest ? `Only stock sizes are chosen, and the thickest is ${units.text("thickness", layer.thickest)}.` : "";
  const caption = `${others}${stock}${ruledOutReasons(runs, units, context)}`;
  return { title: "Cost against thickness", figure: { data, layout }, caption };
}

function lossChart(line, curve, units, context) {
  const { rating } = line;
  const flat = line.inputs.shape === "wall";
  const size = (value) => units.value("thickness", value);
  const power = (value) => Math.abs(units.value("power", value));
  const x = curve.outer_radius.map(size);
  const y = curve.heat_loss.map(power);
  const runs = ruledOut(x, curve.broken);
  const top = Math.min(1.08 * Math.max(...y), 4 * power(rating.heat_loss));
  const upright = (name, radius, dash) =>
    radius > 0 &&
    size(radius) <= 2 * x.at(-1) &&
    series(name, [size(radius), size(radius)], [0, top], { color: LIMIT_COLOUR, dash, width: 1.5 });
  const data = present([
    series(flowName(rating), x, y, { color: context.layout.colorway[0], width: 2.5 }),
    upright("Critical radius", rating.critical_radius, "dash"),
    upright("Break-even radius", rating.break_even_radius > rating.critical_radius && rating.break_even_radius, "dot"),
    designMark(line, size(rating.layers.at(-1).outer_radius), power(rating.heat_loss), context),
    ruledOutKey(runs),
  ]);
  const layout = lineLayout(
    context,
    { title: units.title(flat ? "Thickness of all layers" : "Outer radius", "thickness"), rangemode: flat ? "normal" : "tozero" },
    { title: units.title(flowName(rating), "power"), range: [0, top || 1] },
    { shapes: runs.map((run) => band(run.from, run.to, RULED_OUT_COLOUR)) },
  );
  const title = `${flowName(rating)} against ${flat ? "thickness" : "radius"}`;
  const reasons = curve.lifecycle_cost ? "" : ruledOutReasons(runs, units, context); // else the cost chart gives them
  return { title, figure: { data, layout }, caption: criticalRadiusCaption(line, units) + reasons };
}

function criticalRadiusCaption({ inputs, rating }, units) {
  if (rating.critical_radius == null) return inputs.shape === "wall" ? "A flat wall has no critical radius." : "";
  const critical = `The critical radius is ${units.text("thickness", rating.critical_radius)}`;
  return rating.critical_radius <= inputs.outer_diameter / 2
    ? `${critical}, inside the bare radius of ${units.text("thickness", inputs.outer_diameter / 2)}.`
    : `${critical}. Up to it, more insulation passes more heat.`;
}

function lineCharts(line, units, context) {
  if (!line.rating.layers.length) return [];
  const { curve } = line;
  return present([
    temperatureChart(line, units, context),
    curve?.lifecycle_cost && curve.installed_cost && costChart(line, curve, units, context),
    curve && lossChart(line, curve, units, context),
  ]);
}
