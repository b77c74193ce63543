// Drawing Plotly figures, each only once it comes into view.

const PAPER_WIDTH = 660; // px within the margins of A4
const PLOT_OPTIONS = {
  responsive: true,
  displaylogo: false,
  // Named one by one, so that no button that sends the chart elsewhere can appear.
  modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
};

/** As `charts.escape`: Plotly would otherwise render tags and links in a label. */
function escapeLabel(text) {
  const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "%{": "%&#123;" };
  return String(text).replace(/[&<>]|%\{/g, (sign) => entities[sign]);
}

/** A report holds Plotly as inert text, so that its seconds of start-up come after the table. */
function startPlotly() {
  const source = document.getElementById("plotly-source");
  if (!window.Plotly && source) document.head.append(element("script", {}, source.textContent));
}

async function draw(node, figure) {
  if (!node.isConnected) return;
  startPlotly();
  // Plotly writes into what it is given.
  await Plotly.newPlot(node, { ...structuredClone(figure), config: PLOT_OPTIONS });
  node.dataset.drawn = "yes";
}

const waiting = new Map();
const watcher = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => drawSoon(entry.target)),
  { rootMargin: "200px" },
);

function takeFigure(node) {
  const figure = waiting.get(node);
  waiting.delete(node);
  watcher.unobserve(node);
  return figure;
}

function drawSoon(node) {
  const figure = takeFigure(node);
  if (figure) setTimeout(() => draw(node, figure), 0);
}

function chartsInView() {
  return [...document.querySelectorAll(".lagwise .plot")].filter((node) => node.offsetParent);
}

// Paper neither scrolls nor resizes a chart, so each is drawn now, at the paper's width.
window.addEventListener("beforeprint", () => {
  for (const node of chartsInView()) {
    if (waiting.has(node)) draw(node, takeFigure(node));
    if (node.layout) Plotly.relayout(node, { width: PAPER_WIDTH });
  }
});
window.addEventListener("afterprint", () => {
  for (const node of chartsInView()) if (node.layout) Plotly.relayout(node, { width: null, autosize: true });
});

/** Plotly's slider answers only to the pointer, so the arrow keys are given to it here. */
function stepSlider(event) {
  const node = event.currentTarget;
  const slider = node.layout?.sliders[0];
  const active = (slider?.active ?? 0) + { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const step = slider?.steps[active];
  if (!step) return;
  event.preventDefault();
  Plotly.relayout(node, { "sliders[0].active": active });
  Plotly[step.method ?? "restyle"](node, ...step.args).catch(() => {}); // rejected when the next key cuts it short
}

function panel(title, content, caption, kind = "") {
  const note = caption && element("figcaption", {}, caption);
  return element("figure", { class: `panel ${kind}` }, element("h3", {}, title), content, note);
}

function chartPanel({ title, figure, caption }, kind = "") {
  const height = figure.layout?.height ?? (figure.frames ? 460 : 340);
  const node = element("div", { class: "plot", role: "group", "aria-label": title });
  if (figure.layout?.sliders?.length) fill(node, { tabindex: 0, keydown: stepSlider }, []);
  node.style.height = `${height}px`;
  waiting.set(node, figure);
  watcher.observe(node);
  return panel(title, node, caption, kind);
}

/** Frees the charts within an element that is about to be emptied. */
function releaseCharts(parent) {
  for (const node of parent.querySelectorAll(".plot")) {
    takeFigure(node);
    if (node.dataset.drawn) Plotly.purge(node);
  }
}
