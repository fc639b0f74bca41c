// The frame around the views: the menu, the notices, and what is drawn when.
import { askForChange } from "./changes.js";
import { button, duration, fill, h, number, reporting } from "./dom.js";
import { drawDraft, isDrafting, restoreDraft, step } from "./draft.js";
import { call, events, link, refresh, route, shownPlan, startPlanning, state, wordsOf } from "./state.js";
import { board } from "./views/board.js";
import { compare } from "./views/compare.js";
import { files } from "./views/files.js";
import { quote } from "./views/quote.js";
import { release } from "./views/release.js";
import { orders, tables } from "./views/tables.js";
import { today } from "./views/today.js";
import { work } from "./views/work.js";

const VIEWS = { today, board, orders, quote, work, release, tables, files, compare };
const MENU = {
  today: "Today", board: "Board", orders: "Orders", quote: "Quote", work: "Work lists",
  release: "Release", tables: "Tables", files: "Files",
};
const one = (selector) => document.querySelector(selector);

function drawView() {
  if (!state.folder) return;
  let { view } = route();
  const isShown = Object.hasOwn(VIEWS, view) && (view !== "compare" || isDrafting());
  if (!state.stored || !isShown) {
    const instead = !state.stored ? "files" : view === "compare" ? "board" : "today";
    if (view !== instead) history.replaceState(null, "", link((view = instead)));
  }
  fill(one("nav"), Object.entries(MENU).map(([name, title]) => (state.stored || name === "files")
    && h("a", { href: link(name), "aria-current": name === view ? "page" : null }, title)));
  document.title = `${MENU[view] ?? "Compare"} · ${state.folder.name} · pmd`;
  one("#plant").textContent = state.folder.name;
  one("main").className = `${view}-view`;
  drawDraft();
  fill(one("main"), VIEWS[view](shownPlan(), route()));
}

const ageOf = (plan) => duration(Math.max(0, Date.now() - Date.parse(plan.data.made_at)) / 60000);

// Drawn only when it differs, so that a button keeps its focus while the page polls.
function update(box, ...children) {
  const fresh = h("", children);
  if (fresh.textContent !== box.textContent) fill(box, [...fresh.childNodes]);
}

function drawState() {
  const { planning } = state.folder ?? {};
  const isOutdated = state.stored && state.outdatedRun === state.stored.data.run_id;
  const isPlanning = planning && !planning.is_over;
  const replan = reporting(startPlanning);
  update(one("#actions"), state.stored && [
    h("span.age", `Planned ${ageOf(state.stored)} ago`),
    button("Try a change", () => askForChange()),
    !isPlanning && button("Replan", replan, "primary"),
  ]);
  const faults = (planning?.issues ?? []).filter((issue) => issue.severity === "error");
  update(one("#notices"),
    state.fault && h(".notice.bad", state.fault),
    isPlanning && h(".notice.planning", h("b.busy", "Planning"), h("span.stage"), h("progress"), h(".spacer"),
      button("Stop and keep the best", reporting(() => call("stop", {})))),
    !isPlanning && faults.length > 0 && h(".notice.bad", h("span", `The last run made no plan. ${wordsOf(faults[0])}`),
      h(".spacer"), h("a.button", { href: link("files") }, "See the files")),
    !isPlanning && isOutdated && h(".notice", "The plant's files have changed since this plan was made.",
      h(".spacer"), button("Replan now", replan)));
  if (!isPlanning) return;
  one(".stage").dataset.text = planning.stage + (planning.value == null ? "" : `: best value so far ${number(planning.value)}`);
  if (planning.value != null) one("progress").value = planning.elapsed / planning.seconds;
}

async function poll() {
  if (!document.hidden) await refresh();
  const isPlanning = () => state.folder?.planning?.is_over === false;
  for (let waited = 0; waited < 10; waited++) {
    await new Promise((wake) => setTimeout(wake, 400));
    if (isPlanning()) break;
  }
  poll();
}

events.addEventListener("plan", drawView);
events.addEventListener("state", drawState);
addEventListener("hashchange", drawView);
addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && !event.target.matches("input") && event.key.toLowerCase();
  if (key === "z" || key === "y") step(key === "y" || event.shiftKey ? 1 : -1);
});
const asked = location.hash;
await refresh();
await restoreDraft();
if (asked.startsWith(link("compare")) && isDrafting()) location.replace(asked);
poll();
