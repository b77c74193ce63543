// The fields for the usual settings. The browser remembers them, for files that do not give their own.

const REMEMBERED = "lagwise.settings";
const usualControls = [...byId("usual").querySelectorAll("[data-name]")];
const materialNames = [...byId("material-names").options].map((option) => option.value);
const recalled = new Set(); // the controls that hold what was typed for another file
let usual = null; // what the service last said of them, for this file

/** By name: the `text`, and the `unit` in which it was typed. */
function remembered() {
  try {
    return JSON.parse(localStorage.getItem(REMEMBERED)) ?? {};
  } catch {
    return {}; // a browser may be set to keep nothing
  }
}

function remember(entries) {
  try {
    localStorage.setItem(REMEMBERED, JSON.stringify(entries));
  } catch {
    byId("usual-note").textContent = "This browser keeps nothing, so these hold for this file only.";
  }
}

function rememberControl(control) {
  recalled.delete(control);
  const [name, text] = [control.dataset.name, control.value.trim()];
  remember({ ...remembered(), [name]: text ? { text, unit: usual.fields[name].unit } : undefined });
}

/** A number goes with the unit beside it, since the next reading may change the study's units. A price follows its currency. */
function usualEntries() {
  return usualControls.filter((control) => control.value.trim()).map((control) => {
    const [name, text] = [control.dataset.name, control.value.trim()];
    const { unit, is_price: isPrice } = usual.fields[name];
    return `${name}=${text}${unit && !isPrice && PLAIN_NUMBER.test(text) ? ` ${unit.label}` : ""}`;
  });
}

function clearUsual() {
  usual = null;
  for (const control of usualControls) control.value = "";
}

/** What the file says always wins over what is remembered, and a price is never taken into another currency. */
function recall({ fields, currency, own_currency: ownCurrency, has_bare_prices: hasBarePrices }) {
  const [entries, currencies] = [remembered(), JSON.parse(byId("usual").dataset.currencies)];
  if (fields.region.given || (hasBarePrices && currencies[entries.region?.text] !== currency)) delete entries.region;
  const money = ownCurrency ?? currencies[entries.region?.text] ?? currency;
  for (const control of usualControls) {
    const [field, entry] = [fields[control.dataset.name], entries[control.dataset.name]];
    if (!entry || field.given) continue;
    if (!field.is_price) control.value = field.unit ? converted(entry.text, entry.unit, field.unit) : entry.text;
    else if (entry.unit.label.startsWith(`${money}/`)) control.value = entry.text;
    recalled.add(control);
  }
}

/** Whether remembered values were filled in, so that the file has to be read again. */
function takeUsual(latest) {
  if (!latest) return false;
  const before = usual;
  usual = latest;
  byId("usual").hidden = !latest.fields;
  byId("usual-stored").hidden = Boolean(latest.fields);
  if (!latest.fields) return false;
  if (!before) recall(latest);
  for (const control of usualControls) dressUsual(control, before?.fields[control.dataset.name]);
  return !before && usualEntries().length > 0;
}

function dressUsual(control, before) {
  const { unit, blank, remark, is_price: isPrice } = usual.fields[control.dataset.name];
  const field = control.closest(".field");
  if (unit && before && before.unit.label !== unit.label) {
    if (!isPrice) control.value = converted(control.value, before.unit, unit);
    else if (control.value) rememberControl(control);
  }
  field.querySelector("label small").textContent = unit?.label ?? "";
  field.querySelector(".remark").textContent = present([control.value && recalled.has(control) && "Remembered", remark]).join(". ");
  if (control.options) {
    control.options[0].text = `(${blank})`;
    control.classList.toggle("blank", !control.value);
  } else {
    control.placeholder = blank;
  }
}

function showUsualProblems(problems) {
  showProblems(byId("usual-problems"), problems, () => null);
  const faulty = problems.filter(({ level }) => level === "error").map(({ field }) => field);
  for (const control of usualControls) control.setAttribute("aria-invalid", faulty.includes(control.dataset.name));
}

function forgetUsual() {
  remember({});
  for (const control of usualControls) control.value = "";
}

// The browser suggests whole values only, so each suggestion starts with the names that are typed already.
byId("usual-materials").addEventListener("input", ({ target }) => {
  const typed = target.value.match(/^.*;\s*/)?.[0] ?? "";
  byId("material-names").replaceChildren(...materialNames.map((name) => new Option("", typed + name)));
});
