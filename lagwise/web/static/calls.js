// Talking to the service, and showing what it finds wrong.

const MOST_PROBLEMS = 100;

function byId(id) {
  return document.getElementById(id);
}

function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

class Refusal extends Error {
  /** `status` is 0 where the service did not answer. */
  constructor(why, status = 0) {
    super();
    this.problems = typeof why === "string" ? [{ level: "error", message: why }] : why;
    this.status = status;
  }
}

/** The body of a good answer, read as "json" or "blob". Anything else throws a Refusal. */
async function ask(path, options = {}, kind = "json") {
  let answer;
  try {
    answer = await fetch(path, options);
    if (answer.ok) return await answer[kind]();
  } catch {
    throw new Refusal("The service does not answer. Check that it is still running, and try again.");
  }
  if (answer.status === 401) throw new Refusal("The access token has changed. Reload the page to enter it.", 401);
  const body = await answer.json().catch(() => ({}));
  throw new Refusal(body.problems ?? `The service answered with status ${answer.status}.`, answer.status);
}

function problemsOf(error) {
  if (error instanceof Refusal) return error.problems;
  throw error;
}

function cellOf({ sheet, cell, rows }) {
  const place = present([sheet, cell]).join("!") + (rows?.length > 1 ? ` (${rows.length} rows)` : "");
  return place && element("strong", {}, place);
}

function showProblems(parent, problems, placeOf = cellOf) {
  const words = ({ message, others }) => element("span", {}, message, others && element("small", { class: "note" }, ` (${others})`));
  const item = (problem) => element("li", {}, badge(problem.level), placeOf(problem), words(problem));
  const more = problems.length - MOST_PROBLEMS;
  const items = [problems.slice(0, MOST_PROBLEMS).map(item), more > 0 && element("li", {}, `And ${more} more.`)];
  const look = { class: "panel problems", role: "region", "aria-label": "Problems", tabindex: problems.length > 5 && 0 };
  parent.replaceChildren(...present([problems.length > 0 && element("div", look, element("ul", {}, items))]));
}

async function tellOfWarming() {
  const health = await ask("/healthz").catch(() => ({ ready: true }));
  byId("warming").hidden = health.ready;
  if (!health.ready) setTimeout(tellOfWarming, 1000);
}

tellOfWarming();
