// Calculation sheets, one to a printed page. While they are open they are all that the page shows, or prints.

const SHEETS_AT_ONCE = 20; // between two updates of the count
const MOST_SHEETS = 2000; // in one print job, which the browser must hold in memory
const PAPER_HEIGHT = 950; // px within the margins of Letter, the shorter paper, less a little for the printer's own fonts
const [LARGEST_TYPE, SMALLEST_TYPE] = [8.5, 6]; // points

let sheetOpener = null;

/** Gives each the largest type at which it prints on one page. Returns those that need more pages even so. */
function fitToPaper(articles) {
  const paper = element("div", { class: "lagwise sheet paper" }, articles);
  document.body.append(paper);
  let trials = articles.map((article) => ({ article, size: LARGEST_TYPE }));
  const long = [];
  while (trials.length) {
    for (const { article, size } of trials) article.style.setProperty("--type", `${size}pt`);
    const over = trials.map((trial) => ({ ...trial, share: PAPER_HEIGHT / trial.article.offsetHeight })).filter(({ share }) => share < 1);
    long.push(...over.filter(({ size }) => size === SMALLEST_TYPE).map(({ article }) => article));
    // Smaller type also wraps less, so the height falls faster than the size.
    trials = over
      .filter(({ size }) => size > SMALLEST_TYPE)
      .map(({ article, size, share }) => ({ article, size: Math.max(size * share ** 0.55 - 0.1, SMALLEST_TYPE) }));
  }
  paper.remove();
  for (const article of long) article.style.removeProperty("--type");
  return long;
}

/** A sheet that runs on names its line at the foot of each page, since each may be signed. */
function footRule(article, name, text) {
  article.style.page = name;
  return element("style", {}, `@page ${name} { @bottom-left { content: "${CSS.escape(text)}"; } }`);
}

function addSheets(holder, lines, context) {
  const articles = lines.map((line) => calculationSheet(line, context));
  for (const article of fitToPaper(articles)) {
    const text = present([context.reference, lines[articles.indexOf(article)].tag]).join(" · ");
    holder.before(footRule(article, `sheet-${holder.childElementCount + articles.indexOf(article)}`, text));
  }
  holder.append(...articles);
}

function openSheets(back) {
  const opener = document.getElementById("lagwise-sheet") ? sheetOpener : document.activeElement;
  closeSheet();
  const view = {
    status: element("span", { role: "status" }),
    print: button("Print", () => window.print(), { class: "primary" }),
    holder: element("div", { class: "articles" }),
  };
  const leave = button(back, closeSheet);
  const nav = element("nav", {}, leave, view.status, view.print);
  sheetOpener = opener;
  document.body.append(element("div", { class: "lagwise sheet", id: "lagwise-sheet" }, nav, view.holder));
  document.body.classList.add("lagwise-sheet-open");
  window.scrollTo(0, 0);
  leave.focus();
  return view;
}

function showSheet({ line, context }) {
  const { holder, print } = openSheets("Back to the line");
  addSheets(holder, [line], context);
  print.focus();
}

/** `load` gives the line at an index. A long list goes in parts, and `start` is the first of this one. */
async function showSheets(indices, load, context, start = 0) {
  const { holder, print, status } = openSheets("Back to the list");
  const part = indices.slice(start, start + MOST_SHEETS);
  const without = [];
  print.disabled = true;
  holder.classList.add("many");
  for (let done = 0; done < part.length; done += SHEETS_AT_ONCE) {
    status.textContent = `Setting out ${grouped(done, 0)} of ${grouped(part.length, 0)}…`;
    await new Promise((resume) => setTimeout(resume));
    const lines = await Promise.all(part.slice(done, done + SHEETS_AT_ONCE).map((index) => load(index)));
    if (!holder.isConnected) return;
    without.push(...lines.filter((line) => !line.rating));
    addSheets(holder, lines.filter((line) => line.rating), context);
  }
  const [count, end] = [holder.childElementCount, start + part.length];
  const range = part.length < indices.length ? `, for lines ${grouped(start + 1, 0)} to ${grouped(end, 0)} of ${grouped(indices.length, 0)}` : "";
  status.textContent = `${grouped(count, 0)} sheet${count === 1 ? "" : "s"}${range}`;
  if (without.length) {
    status.append(`; ${grouped(without.length, 0)} with no calculation, listed at the end`);
    holder.append(linesWithoutSheet(without, context));
  }
  if (end < indices.length) print.before(button("Next part", () => showSheets(indices, load, context, end)));
  print.disabled = false;
  print.focus({ preventScroll: true });
}

/** So that a set of sheets accounts for every line. */
function linesWithoutSheet(lines, context) {
  const rows = lines.map((line) => [line.tag, badge(line.status), line.explanation]);
  const table = plainTable(["Tag", "Status", "Why"], rows, Infinity);
  return element("article", { class: "left-out" }, element("h2", {}, "Lines with no calculation"), titleBlock(context), table);
}

/** Whether there was a sheet to close. */
function closeSheet() {
  const sheet = document.getElementById("lagwise-sheet");
  if (!sheet) return false;
  sheet.remove();
  document.body.classList.remove("lagwise-sheet-open");
  sheetOpener?.focus();
  return true;
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && closeSheet()) event.preventDefault();
});
