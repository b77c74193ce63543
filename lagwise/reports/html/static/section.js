// A line's cross-section, to scale, with its layers numbered from the process outward.

const PROCESS_COLOUR = "#F4F6F8";
const WALL_COLOUR = "#3E4C59";

function numberAt(x, y, number) {
  return [
    svgElement("circle", { cx: x, cy: y, r: 8, fill: "#FFFFFF", stroke: WALL_COLOUR, "stroke-width": 0.7 }),
    svgElement("text", { x, y: y + 3.5, "text-anchor": "middle", "font-size": 10 }, String(number)),
  ];
}

function rings({ inputs, wall, rating: { layers } }) {
  const bare = inputs.outer_diameter / 2;
  const scale = 112 / (layers.at(-1)?.outer_radius ?? bare);
  const gap = inputs.oversize && layers.length > 0;
  const disc = (radius, fill, stroke) =>
    svgElement("circle", { cx: 120, cy: 120, r: radius * scale, fill, stroke });
  const numbers = layers.map((layer, i) => {
    const middle = ((layer.inner_radius + layer.outer_radius) / 2) * scale;
    const angle = 0.55 * i - 0.9; // fanned out, so that thin layers' numbers do not collide
    return numberAt(120 + middle * Math.cos(angle), 120 + middle * Math.sin(angle), i + 1);
  });
  return [
    layers.map((layer) => disc(layer.outer_radius, layer.material.colour, "#FFFFFF")).reverse(),
    gap && disc(layers[0].inner_radius, PROCESS_COLOUR, "#FFFFFF"),
    disc(bare, WALL_COLOUR, WALL_COLOUR),
    disc(bare - (wall?.thickness ?? 0), PROCESS_COLOUR, WALL_COLOUR),
    numbers,
  ];
}

function slabs({ wall, rating: { layers } }) {
  const wallThickness = wall?.thickness ?? 0;
  const scale = 176 / (wallThickness + (layers.at(-1)?.outer_radius ?? 0) || 1);
  const place = (depth) => 52 + (wallThickness + depth) * scale;
  const slab = (x, width, fill) => svgElement("rect", { x, y: 16, width, height: 208, fill, stroke: "#FFFFFF" });
  return [
    slab(4, 48, PROCESS_COLOUR),
    svgElement("text", { x: 28, y: 124, "text-anchor": "middle", "font-size": 10 }, "process"),
    slab(50, 2 + wallThickness * scale, WALL_COLOUR),
    layers.map((layer) => slab(place(layer.inner_radius), layer.thickness * scale, layer.material.colour)),
    layers.map((layer, i) =>
      numberAt(place(layer.inner_radius + layer.thickness / 2), 40 + ((22 * i) % 176), i + 1),
    ),
  ];
}

function crossSection(line, units) {
  const { inputs, wall, rating } = line;
  const shapes = inputs.shape === "wall" ? slabs(line) : rings(line);
  const entry = (colour, words, thickness) =>
    element("li", {}, swatch(colour), `${words}, ${units.text("thickness", thickness)}`);
  const key = element(
    "ul",
    {},
    wall && entry(WALL_COLOUR, `${capital(wall.material)} wall`, wall.thickness),
    inputs.oversize && rating.layers.length > 0 &&
      entry(PROCESS_COLOUR, "Gap for a tracer", rating.layers[0].inner_radius - inputs.outer_diameter / 2),
    rating.layers.map((layer, i) => entry(layer.material.colour, layerName(layer, i), layer.thickness)),
    !rating.layers.length && element("li", {}, "No insulation"),
  );
  const picture = svgElement("svg", { viewBox: "0 0 240 240", role: "img", "aria-label": line.build_up }, shapes);
  const outside = inputs.shape !== "wall" && rating.layers.at(-1);
  const across = outside ? ` ${units.text("thickness", 2 * outside.outer_radius)} across the insulation.` : "";
  return panel("Cross-section", element("div", { class: "section" }, picture, key), `To scale.${across}`);
}
