// The page for a file: take it, show how it was read, and start a run on it.

const order = byId("order");
const corrections = new Map();
let file = null;
let sheets = [];
let fillable = false;
let readings = 0;
let orders = 0;

/** Only a run needs the earlier revision. */
function orderForm({ toRun = false } = {}) {
  const form = new FormData();
  const command = order.elements.command.value;
  const rows = (id) => byId(id).value.split("\n").filter((row) => row.trim());
  form.append("file", file);
  form.append("command", command);
  for (const name of sheets) form.append("sheet", name);
  for (const [header, name] of corrections) form.append("column", `${header}=${name}`);
  for (const entry of usualEntries()) form.append("setting", entry);
  for (const row of rows("set")) form.append("set", row);
  if (command === "sweep") for (const row of rows("vary")) form.append("vary", row);
  if (command === "compare" && toRun) form.append("old", earlier);
  if (toRun && !byId("fill-field").hidden) form.append("fill", byId("fill").checked);
  return { method: "POST", body: form };
}

/** `load` gives the content. It is copied, since a browser will not send a file that has changed on disk. */
async function take(name, load) {
  const turn = ++readings;
  withdraw();
  // A file of the same name is the same list, mended, so the choices made for it stay.
  if (name !== file?.name) {
    corrections.clear();
    sheets = [];
    byId("set").value = byId("vary").value = "";
  }
  clearUsual(); // even a mended file may give one of them itself
  order.hidden = true;
  byId("file-name").textContent = name;
  byId("drop").classList.add("filled");
  byId("choose").classList.remove("primary");
  byId("reading").open = true;
  showColumns([]);
  showSheets([]);
  showReading(`Reading ${name} …`, []);
  try {
    const content = await load();
    if (turn !== readings) return;
    file = new File([content], name);
    await read();
  } catch (error) {
    if (turn === readings) showReading("", problemsOf(error));
  }
}

async function contentOf(chosen) {
  const most = Number(byId("file").dataset.most);
  if (chosen.size > most) throw new Refusal(`The file is over the service's limit of ${most / 1e6} MB. Split it.`);
  return chosen.arrayBuffer().catch(() => {
    throw new Refusal("The browser could not open it. Choose a file, not a folder; if Excel has it open, save a copy.");
  });
}

function takeChosen(chosen) {
  take(chosen.name, () => contentOf(chosen));
}

function showReading(status, problems, options = []) {
  byId("reading-status").textContent = status;
  showProblems(byId("file-problems"), problems);
  const item = ({ text, effect, choice }) =>
    element("li", {}, choice ? button(text, () => takeOption(...choice)) : element("strong", {}, text), element("span", {}, effect));
  byId("remedies").hidden = options.length === 0;
  byId("remedy-list").replaceChildren(...options.map(item));
}

function takeOption(flag, name, value) {
  if (flag === "column") return correct(name, value);
  byId("set").value = `${byId("set").value.trim()}\n${name} = ${value}`.trim();
  reread();
}

async function read() {
  const turn = ++readings;
  order.setAttribute("aria-busy", true);
  const reading = await ask("/page/reading", orderForm()).catch((error) => ({ problems: problemsOf(error) }));
  if (turn !== readings) return;
  if (takeUsual(reading.usual) || dropStaleChoices(reading)) return read();
  order.setAttribute("aria-busy", false);
  showReading("", reading.problems, reading.options);
  showUsualProblems(reading.of_fields ?? []);
  byId("reading-summary").textContent = reading.summary ?? "";
  fillable = Boolean(reading.fillable);
  showCommand();
  if (reading.columns?.length || reading.sheets?.length > 1) {
    order.hidden = false;
    showSheets(reading.sheets, sheets.length ? sheets : reading.chosen);
    showColumns(reading.columns ?? [], correct);
  } else if (byId("set").value || byId("vary").value || usualEntries().length) {
    order.hidden = false; // the fault may lie in these
  }
}

function correct(header, name) {
  corrections.set(header, name);
  reread();
}

/** A report that was made from another file or reading must not turn up beside the new one. */
function withdraw() {
  orders++;
  forgetRun();
}

/** Arrow keys step through a list one change at a time, so the file is sent only after a pause. */
async function reread() {
  const turn = ++readings;
  withdraw();
  order.setAttribute("aria-busy", true);
  await pause(250);
  if (turn === readings) read();
}

/** Whether any choice was for a sheet or column that the file no longer has. */
function dropStaleChoices({ sheets: offered, columns }) {
  const stale = [...corrections.keys()].filter((key) => columns && !columns.some((column) => column.key === key));
  for (const key of stale) corrections.delete(key);
  const sheetHasGone = offered && sheets.some((name) => !offered.includes(name));
  if (sheetHasGone) sheets = [];
  return sheetHasGone || stale.length > 0;
}

async function start(event) {
  event.preventDefault();
  withdraw();
  const [turn, title] = [orders, `${capital(order.elements.command.value)}: ${file.name}`];
  showRunState(title, "Sending the file", { busy: true });
  byId("run-title").focus();
  byId("start").disabled = true;
  try {
    if (order.elements.command.value === "compare" && !earlier) throw new Refusal("Choose the earlier revision first.");
    const { id } = await ask("/api/v1/runs", orderForm({ toRun: true }));
    if (turn === orders) follow((own = id));
    else cancel(id);
  } catch (error) {
    if (turn === orders) showRunState(title, "It could not be started.", { problems: problemsOf(error) });
  } finally {
    byId("start").disabled = false;
  }
}

function showCommand() {
  const command = order.elements.command.value;
  byId("start").textContent = `Run ${command}`;
  byId("vary-field").hidden = command !== "sweep";
  byId("fill-field").hidden = !fillable || !["design", "check", "plan"].includes(command);
  byId("old-field").hidden = command !== "compare";
}

byId("choose").addEventListener("click", () => byId("file").click());
byId("demo").addEventListener("click", () => take("demo.xlsx", () => ask("/page/demo.xlsx", {}, "blob")));
byId("file").addEventListener("change", ({ target }) => {
  if (target.files.length) takeChosen(target.files[0]);
  target.value = ""; // so that the same file can be chosen again, once it is mended
});
byId("sheets").addEventListener("change", () => {
  sheets = [...byId("sheets").querySelectorAll(":checked")].map((box) => box.value);
  corrections.clear();
  if (sheets.length) reread();
  else withdraw(); // the next tick says which
});
order.addEventListener("change", ({ target }) => {
  showCommand();
  if (target.name === "command" || target.id === "set") read();
  if (target.dataset.name) {
    rememberControl(target);
    reread();
  }
});
byId("forget").addEventListener("click", () => {
  forgetUsual();
  reread();
});
order.addEventListener("submit", start);
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    byId("drop").classList.toggle("over", name === "dragover");
    const dropped = name === "drop" ? event.dataTransfer.files : [];
    if (dropped.length === 1) takeChosen(dropped[0]);
    if (dropped.length > 1) showReading("", new Refusal("Drop one file at a time.").problems);
  });
}

showCommand();
const linked = new URLSearchParams(location.search).get("run");
if (linked) follow(linked);
