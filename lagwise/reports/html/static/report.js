// The report's own page: the plant's tables and charts, and the way to each line and back.

const report = JSON.parse(document.getElementById("report-data").textContent);
const reportUnits = new Units(report.context);
const plantPage = document.getElementById("plant");
const linePage = document.getElementById("line-page");
const lineHolder = document.getElementById("line");
const lineTable = new PagedTable(report.lines, reportUnits, openLine);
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

/** Lines are stored in compressed batches, and only the one that is asked for is unpacked. */
async function loadLine(index) {
  const packed = document.getElementById(`batch-${Math.floor(index / report.batch)}`).textContent;
  const stream = new Blob([bytesOf(packed)]).stream().pipeThrough(new DecompressionStream("deflate"));
  return (await new Response(stream).json())[index % report.batch];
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
  if (section === "basis") return element("details", { class: "panel wide" }, element("summary", {}, block.title), table);
  // The problems' section is already headed with the table's title.
  return section === "problems" ? element("div", { class: "panel wide" }, table) : panel(block.title, table, "", "wide");
}

document.getElementById("line-table").append(lineTable.node);
for (const [name, blocks] of Object.entries(report.blocks)) {
  document.querySelector(`[data-blocks="${name}"]`)?.append(...blocks.map((block) => blockNode(block, name)));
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
window.addEventListener("hashchange", () => follow(location.hash));
follow(location.hash);
