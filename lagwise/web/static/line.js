// The page for one line: the form is mirrored in the address, and the result follows it.

const TYPING_PAUSE = 150;
const form = byId("line-form");
const measures = JSON.parse(form.dataset.measures);
const controls = [...form.querySelectorAll(".field :is(input, select)")];
// What each field held before the last switch of units, so that switching back gives it exactly.
const beforeSwitch = new Map();
let system = form.elements.units.value;
let timer = null;
let asking = false;
let pricedDefaults = {}; // by field, from the last answer

function shape() {
  return form.elements.shape.value || "pipe";
}

function unitOf(control, units) {
  const cap = { pipe: "power per length", wall: "heat flux" }[shape()] ?? "power";
  return measures[control.dataset.kind === "cap" ? cap : control.dataset.measure]?.[units];
}

function switchUnits() {
  const next = form.elements.units.value;
  if (next === system) return;
  for (const control of controls.filter((control) => unitOf(control, system))) {
    const [typed, last] = [control.value, beforeSwitch.get(control)];
    const unchanged = last?.became === typed && last.unit === unitOf(control, next);
    control.value = unchanged ? last.typed : converted(typed, unitOf(control, system), unitOf(control, next));
    beforeSwitch.set(control, { typed, unit: unitOf(control, system), became: control.value });
  }
  system = next;
}

function dress(control) {
  const field = control.closest(".field");
  const regional = { "": "USD", US: "USD", UK: "GBP" }[form.elements.region.value] ?? "EUR";
  const currency = form.elements.currency.value.trim() || regional;
  const fallback = pricedDefaults[control.name.replaceAll("_", " ")] ?? control.dataset[system.toLowerCase()];
  field.querySelector("small").textContent = unitOf(control, system)?.label.replace("¤", () => currency) ?? "";
  if (control.options) {
    control.options[0].text = fallback ? `(${fallback})` : "";
    control.classList.toggle("blank", !control.value);
  } else {
    control.placeholder = fallback;
  }
  const { shapes, commands } = field.dataset;
  if (shapes) {
    const upright = control.name === "height" && form.elements.orientation.value === "vertical";
    const known = ["pipe", "wall", "sphere", "tank"].includes(shape());
    // A hidden field is also left out of the line.
    field.hidden = control.disabled = known && !upright && !shapes.split(" ").includes(shape());
  }
  const fitted = ["measured_surface_temperature", "fitted_k_factor", "retrofit"].some((name) => form.elements[name].value);
  if (commands) field.hidden = !fitted && !control.value && commands !== form.elements.command.value && control !== document.activeElement;
}

function query() {
  const given = [...new FormData(form)].filter(([name, value]) => value.trim() && `${name}=${value}` !== "command=design");
  return new URLSearchParams(given).toString();
}

function controlOf({ field }) {
  return controls.find((control) => control.name === field?.replaceAll(" ", "_"));
}

function fieldLink(problem) {
  const control = controlOf(problem);
  const visit = () => {
    control.closest("details")?.setAttribute("open", "");
    control.focus();
  };
  return control && button(capital(problem.field), visit, { class: "link" });
}

function show({ view, problems, notices = [], defaults = pricedDefaults }, asked) {
  pricedDefaults = defaults;
  controls.forEach(dress);
  const faulty = problems.filter(({ level }) => level === "error").map(controlOf);
  for (const control of controls) control.setAttribute("aria-invalid", faulty.includes(control));
  showProblems(byId("line-problems"), problems, fieldLink);
  byId("line").hidden = !view;
  if (view) Lagwise.showLine(byId("line"), view);
  byId("notices").replaceChildren(...notices.map((text) => element("p", {}, text)));
  const gist = view ? present([capital(view.line.status), view.line.build_up]).join(": ") : problems[0]?.message;
  byId("spoken").textContent = byId("brief").textContent = gist;
  for (const link of document.querySelectorAll("[data-workbook]")) {
    if (view) link.href = `/page/line/${link.dataset.workbook}.xlsx?${asked}`;
    else link.removeAttribute("href");
  }
}

/** One request at a time. An answer to inputs that have since changed is never shown. */
async function update() {
  if (asking) return;
  asking = true;
  const asked = query();
  history.replaceState(null, "", `/line?${asked}`);
  const answer = await ask(`/page/line?${asked}`).catch((error) => ({ problems: problemsOf(error) }));
  asking = false;
  if (asked !== query()) return update();
  show(answer, asked);
  byId("answer").setAttribute("aria-busy", false);
}

function changed() {
  switchUnits();
  controls.forEach(dress);
  byId("answer").setAttribute("aria-busy", true);
  byId("share").textContent = "Copy link";
  for (const link of document.querySelectorAll("[data-workbook][href]")) link.search = query();
  clearTimeout(timer);
  timer = setTimeout(update, TYPING_PAUSE);
}

async function share() {
  const address = `${location.origin}/line?${query()}`;
  try {
    await navigator.clipboard.writeText(address);
    byId("share").textContent = "Link copied";
  } catch {
    prompt("Copy this link:", address); // browsers keep the clipboard from pages without HTTPS
  }
}

form.addEventListener("input", changed);
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("focusin", ({ target }) => (byId("help").textContent = target.closest(".field")?.title ?? ""));
byId("share").addEventListener("click", share);
controls.forEach(dress);
update();
