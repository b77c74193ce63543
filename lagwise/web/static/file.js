// The page for a file: take it, show how it was read, and start a run on it.

const order = byId("order");
const corrections = new Map();
let file = null;
let sheet = "";
let readings = 0;

function orderForm() {
  const form = new FormData();
  const command = order.elements.command.value;
  const rows = (id) => byId(id).value.split("\n").filter((row) => row.trim());
  form.append("file", file);
  form.append("command", command);
  form.append("sheet", sheet);
  for (const [header, name] of corrections) form.append("column", `${header}=${name}`);
  for (const row of rows("set")) form.append("set", row);
  if (command === "sweep") for (const row of rows("vary")) form.append("vary", row);
  return { method: "POST", body: form };
}

/** `load` gives the content. It is copied, since a browser will not send a file that has changed on disk. */
async function take(name, load) {
  const turn = ++readings;
  forgetRun();
  corrections.clear();
  sheet = "";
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

function takeChosen(chosen) {
  const most = Number(byId("file").dataset.most);
  take(chosen.name, async () => {
    if (chosen.size > most) throw new Refusal(`The file is over the service's limit of ${most / 1e6} MB. Split it.`);
    return chosen.arrayBuffer().catch(() => {
      throw new Refusal("The browser could not open it. Choose a file, not a folder; if Excel has it open, save a copy.");
    });
  });
}

function showReading(status, problems) {
  byId("reading-status").textContent = status;
  showProblems(byId("file-problems"), problems);
}

async function read() {
  const turn = ++readings;
  order.setAttribute("aria-busy", true);
  const reading = await ask("/page/reading", orderForm()).catch((error) => ({ problems: problemsOf(error) }));
  if (turn !== readings) return;
  order.setAttribute("aria-busy", false);
  showReading("", reading.problems);
  byId("reading-summary").textContent = reading.summary ?? "";
  if (reading.columns?.length || reading.sheets?.length > 1) {
    order.hidden = false;
    showSheets(reading.sheets, reading.sheet);
    showColumns(reading.columns, correct);
  }
}

function correct(header, name) {
  corrections.set(header, name);
  reread();
}

/** A report that was made from other choices must not stay beside the new ones. */
function reread() {
  if (byId("cancel").hidden) forgetRun();
  read();
}

async function start(event) {
  event.preventDefault();
  const [turn, title] = [file, `${capital(order.elements.command.value)}: ${file.name}`];
  forgetRun();
  showRunState(title, "Sending the file", { busy: true });
  byId("run-title").focus();
  byId("start").disabled = true;
  try {
    const run = await ask("/api/v1/runs", orderForm());
    if (turn === file) follow(run.id);
  } catch (error) {
    if (turn === file) showRunState(title, "It could not be started.", { problems: problemsOf(error) });
  } finally {
    byId("start").disabled = false;
  }
}

function showCommand() {
  const command = order.elements.command.value;
  byId("start").textContent = `Run ${command}`;
  byId("vary-field").hidden = command !== "sweep";
}

byId("choose").addEventListener("click", () => byId("file").click());
byId("demo").addEventListener("click", () => take("demo.xlsx", () => ask("/page/demo.xlsx", {}, "blob")));
byId("file").addEventListener("change", ({ target }) => {
  if (target.files.length) takeChosen(target.files[0]);
  target.value = ""; // so that the same file can be chosen again, once it is mended
});
byId("sheet").addEventListener("change", ({ target }) => {
  sheet = target.value;
  corrections.clear();
  reread();
});
order.addEventListener("change", ({ target }) => {
  showCommand();
  if (target.name === "command" || target.id === "set") read();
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
