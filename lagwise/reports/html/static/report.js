// The report's own page: the plant's tables and charts, and the way to each line and back.

const report = JSON.parse(document.getElementById("report-data").textContent);
const reportUnits = new Units(report.context);
const plantPage = document.getElementById("plant");
const linePage = document.getElementById("line-page");
const lineHolder = document.getElementById("line");
const KEPT_BATCHES = 8;
const batches = new Map();
let lineTable = null;
let openIndex = null;

/** The address names the open line, so that Back works. Some previewers do not let it change. */
function goTo(address) {
  location.hash = address;
  if (location.hash !== address) follow(address);
}

function openLine(index) {
  goTo(`#line-${index + 1}`);
}

function closeLine() {
  goTo("#lines");
}

/** Lines are stored in packed batches. Only those that are asked for are unpacked, and the last few are kept. */
async function loadLine(index) {
  const number = Math.floor(index / report.batch);
  if (!batches.has(number)) {
    if (batches.size >= KEPT_BATCHES) batches.delete(batches.keys().next().value);
    batches.set(number, unpack(document.getElementById(`batch-${number}`).textContent));
  }
  return (await batches.get(number))[index % report.batch];
}

/** The line before or after the open one, in the table as it is now searched and sorted. */
function neighbour(step) {
  return lineTable.order[lineTable.order.indexOf(openIndex) + step];
}

async function follow(address) {
  const wanted = Number(/^#line-(\d+)$/.exec(address)?.[1]) - 1;
  const last = openIndex;
  openIndex = wanted in report.lines.rows ? wanted : null;
  closeSheet();
  const line = openIndex == null ? null : await loadLine(wanted);
  if (line && openIndex !== wanted) return; // another was asked for meanwhile
  plantPage.hidden = line != null;
  linePage.hidden = line == null;
  if (line) {
    showLine(lineHolder, { line, context: report.context });
    document.getElementById("previous-line").disabled = neighbour(-1) == null;
    document.getElementById("next-line").disabled = neighbour(1) == null;
    window.scrollTo(0, 0);
    const stepping = linePage.contains(document.activeElement) && !document.activeElement.disabled;
    if (last == null || !stepping) lineHolder.querySelector("h2").focus({ preventScroll: true });
  } else if (last != null) {
    lineTable.focusRow(last);
  }
}

function blockNode(block, section) {
  if (block.figure) return chartPanel(block, section === "plant" ? "" : "wide");
  const table = new PagedTable(block, reportUnits).node;
  if (section === "basis" || section === "reading") {
    const open = section === "reading" && report.reading_needs_a_look;
    return element("details", { class: "panel wide", open }, element("summary", {}, block.title), table);
  }
  // The problems' section is already headed with the table's title.
  return block.title === "Problems" ? element("div", { class: "panel wide" }, table) : panel(block.title, table, "", "wide");
}

/** For all lines, or for those that the search shows, in the table's order. */
function offerSheets() {
  const offer = document.getElementById("all-sheets");
  const relabel = () => {
    const count = lineTable.order.length;
    const which = count === report.lines.rows.length ? "All calculation sheets" : `Calculation sheets of these ${grouped(count, 0)}`;
    Object.assign(offer, { textContent: which, disabled: count === 0 });
  };
  offer.addEventListener("click", () => showSheets([...lineTable.order], loadLine, report.context));
  lineTable.node.addEventListener("input", relabel);
  relabel();
}

async function startReport() {
  for (const table of [report.lines, ...Object.values(report.blocks).flat()]) {
    if (table.packed) table.rows = await unpack(table.packed);
  }
  lineTable = new PagedTable(report.lines, reportUnits, openLine);
  document.getElementById("line-table").append(lineTable.node);
  offerSheets();
  for (const [name, blocks] of Object.entries(report.blocks)) {
    document.querySelector(`[data-blocks="${name}"]`)?.append(...blocks.map((block) => blockNode(block, name)));
  }
  window.addEventListener("hashchange", () => follow(location.hash));
  follow(location.hash);
}

document.getElementById("all-lines").addEventListener("click", closeLine);
document.getElementById("previous-line").addEventListener("click", () => openLine(neighbour(-1)));
document.getElementById("next-line").addEventListener("click", () => openLine(neighbour(1)));
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && openIndex != null && !event.defaultPrevented) closeLine();
});
window.addEventListener("beforeprint", () => {
  for (const folded of plantPage.querySelectorAll("details")) folded.open = true;
});
document.querySelector('a[href="#reading"]')?.addEventListener("click", () => {
  for (const folded of plantPage.querySelectorAll("#reading details")) folded.open = true;
});
startReport();
