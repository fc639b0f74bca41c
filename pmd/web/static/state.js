// What the page knows: the folder's state, its latest plan, and the view in the address bar.

export const state = { folder: null, stored: null, drafted: null, fault: null };
export const events = new EventTarget();
export const announce = (name) => events.dispatchEvent(new Event(name));
export const shownPlan = () => state.drafted ?? state.stored;

export class Plan extends Timetable {
  #tables = {};

  table(name) {
    return (this.#tables[name] ??= Timetable.records(this.data[name]));
  }

  get onTime() {
    return this.lines.filter((line) => line.status === "on time").length;
  }

  get late() {
    return this.lines.filter(Timetable.isLate);
  }
}

export const placeOf = (issue) =>
  [issue.file, issue.row && `row ${issue.row}`, issue.column_name && `column ${issue.column_name}`].filter(Boolean).join(", ");
export const wordsOf = (issue) => [placeOf(issue), issue.message].filter(Boolean).join(": ");

export async function call(name, form, method = "POST") {
  const body = form instanceof Blob ? form : JSON.stringify(form);
  const response = await fetch(new URL(`api/${name}`, location.origin), form && { method, body }).catch(() => {
    throw new Error("pmd does not answer. Is it still running?");
  });
  if (response.ok) return response.json();
  const isJson = response.headers.get("content-type") === "application/json";
  const text = isJson ? (await response.json()).issues.slice(0, 5).map(wordsOf).join("\n") : await response.text();
  throw Object.assign(new Error(text), { isStale: response.status === 409 });
}

let refreshing = Promise.resolve();
export const refresh = () => (refreshing = refreshing.then(readState));

// Where the plan cannot be read, the files can still be seen and planned.
async function readState() {
  const [isFirst, known] = [!state.folder, state.stored];
  try {
    const { run_id: latest } = (state.folder = await call("state"));
    if (latest !== (known?.data.run_id ?? null)) state.stored = latest && new Plan(await call("plan"));
    state.fault = null;
  } catch (error) {
    state.fault = error.message;
  }
  if (isFirst || state.stored !== known) announce("plan");
  announce("state");
  if (state.stored) checking ??= checkFiles();
}

// Reading a large plant's files takes a while, so nothing waits for it.
let checking;
async function checkFiles() {
  state.outdatedRun = await call("outdated").catch(() => null);
  checking = null;
  announce("state");
}

export async function startPlanning() {
  await call("plan", {});
  await refresh();
}

export function route() {
  const [view, query] = location.hash.replace(/^#\/?/, "").split("?");
  return { view, ...Object.fromEntries(new URLSearchParams(query)) };
}

export function link(view, parameters = {}) {
  const query = String(new URLSearchParams(Object.entries(parameters).filter(([, value]) => value)));
  return `#/${view}${query && `?${query}`}`;
}

// Notes the view's own state in the address, without drawing the view again.
export function remember(changes) {
  const { view, ...parameters } = route();
  history.replaceState(null, "", link(view, { ...parameters, ...changes }));
}
