// The draft: edits that are tried on the latest plan, with undo and redo, until they are applied.
import { button, counted, fill, h, reporting, signed, toast } from "./dom.js";
import { Plan, announce, call, link, refresh, state } from "./state.js";

// Each step has every edit up to it, and the plan that came of them.
let [steps, done, busy, stale] = [[], 0, "", ""];
const current = () => steps[done - 1];
export const isDrafting = () => done > 0;
export const draftFiles = () => current()?.files ?? [];

function show() {
  state.drafted = current()?.plan ?? null;
  const { edits, labels, id } = current() ?? {};
  sessionStorage.setItem("draft", JSON.stringify(id ? { edits, labels, id } : null));
  announce("plan");
}

async function whileBusy(words, work) {
  if (busy) throw new Error("The last change is still being worked out.");
  busy = words;
  drawDraft();
  try {
    return await work();
  } finally {
    busy = "";
    drawDraft();
  }
}

async function tried(edits, labels, start, optimises = false) {
  const answer = await call("draft", { edits, start, optimises });
  return { ...answer, edits, labels, plan: new Plan(answer.plan) };
}

// With no edit, the rest is optimised around the pins. `start` may name a quote.
export function tryEdit(edit, label, start = current()?.id) {
  return whileBusy(edit ? "Working out what this changes" : "Optimising around the pins", async () => {
    const { edits = [], labels = [] } = current() ?? {};
    const step = await tried(edit ? [...edits, edit] : edits, [...labels, label], start, !edit);
    [steps, stale] = [[...steps.slice(0, done), step], ""];
    done = steps.length;
    toast("");
    show();
  });
}

function tryAgain({ edits, labels, id }) {
  return whileBusy("Trying the draft again", async () => {
    [steps, done, stale] = [[await tried(edits, labels, id)], 1, ""];
    show();
  });
}

export async function restoreDraft() {
  const kept = JSON.parse(sessionStorage.getItem("draft"));
  if (kept && state.stored) await reporting(tryAgain)(kept);
}

export function step(by) {
  if (busy || done + by < 0 || done + by > steps.length) return;
  done += by;
  show();
}

function discard() {
  [steps, done, stale] = [[], 0, ""];
  show();
}

export function apply() {
  return whileBusy("Saving", async () => {
    const { id, labels, files } = current();
    try {
      await call("apply", { id, cause: labels.join("; ").slice(0, 2000) });
    } catch (error) {
      if (error.isStale) stale = error.message;
      throw error;
    }
    await refresh();
    discard();
    toast(files.length ? `Applied, and saved in ${files.join(", ")}.` : "Applied.");
  });
}

// The lines that ship at another time, or more or less, than in the stored plan.
export function changedLines(before, after) {
  return after.lines.flatMap((line) => {
    const old = before.line.get(Timetable.lineKey(line));
    if (!old) return [{ ...line, change: "new" }];
    const [was, is] = [[old, before], [line, after]].map(([x, plan]) =>
      (x.complete_on == null ? Infinity : plan.origin / 1000 + x.complete_on));
    const loss = old.planned - line.planned || (is === was ? Timetable.isLate(line) - Timetable.isLate(old) : is - was);
    if (!loss) return [];
    const days = Number.isFinite(is - was) ? (is - was) / Timetable.DAY : null;
    const then = Number.isFinite(was) ? was - after.origin / 1000 : null;
    return [{ ...line, change: loss > 0 ? "loses" : "gains", was: then, days_later: days }];
  });
}

export function movedOperations(before, after) {
  const day = (plan, { starts_at: start }) => start != null && plan.iso(start).slice(0, 10);
  return after.operations.filter((operation) => {
    const old = before.operation.get(Timetable.stepKey(operation));
    return !old || old.machine !== operation.machine || day(before, old) !== day(after, operation);
  });
}

function effect() {
  const { stored, drafted } = state;
  const lines = Map.groupBy(changedLines(stored, drafted), (line) => line.change);
  const part = (change, kind, words) => {
    const names = [...new Set((lines.get(change) ?? []).map((line) => line.order_id))];
    const first = names.slice(0, 2).join(", ") + (names.length > 2 ? "…" : "");
    return names.length > 0 && h(`span.${kind}`, h("b", `${counted(names.length, "order")} ${words}`), ` ${first}`);
  };
  return h(".effect",
    part("gains", "good", "sooner"), part("loses", "bad", "later"),
    !lines.has("gains") && !lines.has("loses") && h("span", "No order gains or loses"),
    h("span", "Value ", h("b", signed(Math.round(drafted.data.value - stored.data.value)))));
}

export function drawDraft() {
  const box = document.querySelector("#draft");
  const own = current();
  const why = stale || (own && own.base !== state.stored?.data.run_id && "There is a newer plan than the one that this draft was tried on.");
  const action = (label, work, kind, isOff) => button(label, work, kind, { disabled: Boolean(busy || isOff) });
  const labels = own?.labels ?? [];
  fill(box, (steps.length > 0 || busy) && h(".draft-bar",
    h("span.tag", "Draft"),
    h(".grow",
      h(".edits", { title: labels.join("\n") }, labels.toReversed().join("  ·  ") || "No changes"),
      busy ? h(".effect.busy", busy) : why ? h(".effect.bad", why) : own && effect()),
    action("Undo", () => step(-1), "", !done),
    action("Redo", () => step(1), "", done === steps.length),
    action("Optimise the rest", reporting(() => tryEdit(null, "Optimised")), "", !own),
    own && h("a.button", { href: link("compare") }, "Compare"),
    action("Discard", discard),
    why ? action("Try it on the new plan", reporting(() => tryAgain(own)), "primary")
      : action("Apply", reporting(apply), "primary", !own)));
}
