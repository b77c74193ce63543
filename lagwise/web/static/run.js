// Following one run to its report. Its id is kept in the address, so that a reload finds it again.

const POLL = 300;
let followed = null;
let own = null; // a run that was started from this page, until it has ended

function cancel(id) {
  // Whatever comes of it, `follow` shows the run's true state.
  return ask(`/api/v1/runs/${encodeURIComponent(id)}/cancel`, { method: "POST" }).catch(problemsOf);
}

/** No one would see the result of a run that is left, and it would hold up the next. */
function forgetRun() {
  if (own) cancel(own);
  followed = own = null;
  byId("run").hidden = true;
  byId("report").replaceChildren();
  history.replaceState(null, "", "/");
}

function showRunState(title, words, { busy = false, problems = [] } = {}) {
  byId("run").hidden = false;
  byId("run-title").textContent = title;
  byId("run-status").textContent = words;
  byId("progress").hidden = !busy;
  byId("progress").removeAttribute("value");
  byId("cancel").hidden = !busy || !followed;
  byId("downloads").hidden = true;
  showProblems(byId("run-problems"), problems);
}

function showRun(run) {
  const { stage, done, total } = run.progress ?? {};
  const words = {
    queued: "Waiting for its turn",
    running: total ? `${stage}: ${done.toLocaleString("en-US")} of ${total.toLocaleString("en-US")}` : stage,
    done: run.ok ? "Done." : "Done. Some results need your attention: see the report.",
    failed: "The run failed.",
    cancelled: "Cancelled.",
  }[run.status];
  showRunState(`${capital(run.command)}: ${run.file}`, words, { busy: !run.expires, problems: run.problems });
  if (total) byId("progress").value = done / total;
  if (run.expires) own = null;
  if (run.downloads) showReport(run);
}

function showReport({ id, downloads }) {
  const link = (text, href, more) => element("a", { class: "button", href, ...more }, text);
  byId("downloads").replaceChildren(
    link("Download Excel", downloads.xlsx, { class: "button primary", download: "" }),
    ...present([downloads.filled && link("Download your workbook, filled", downloads.filled, { download: "" })]),
    link("Download HTML", downloads.html, { download: "" }),
    link("Open in a new tab", `/page/report/${id}`, { target: "_blank" }),
  );
  byId("downloads").hidden = false;
  byId("report").replaceChildren(element("iframe", { src: `/page/report/${id}`, title: "Report" }));
  byId("run").scrollIntoView();
}

async function follow(id) {
  followed = id;
  history.replaceState(null, "", `/?${new URLSearchParams({ run: id })}`);
  while (followed === id) {
    const run = await ask(`/api/v1/runs/${encodeURIComponent(id)}`).catch((error) => error);
    if (followed !== id) return;
    if (!(run instanceof Error)) {
      showRun(run);
      if (run.expires) return;
    } else if (run.status) {
      return showRunState("Run", "It cannot be shown.", { problems: run.problems });
    } else {
      showRunState("Run", "The service does not answer. The run goes on when it is back.", { busy: true });
      await pause(10 * POLL);
    }
    await pause(POLL);
  }
}

byId("cancel").addEventListener("click", () => {
  byId("run-title").focus();
  cancel(followed);
});
