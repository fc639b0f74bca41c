// The Gantt chart, and the panel of the chosen operation.
import { askForChange } from "../changes.js";
import { badge, button, counted, duration, facts, field, fill, form, h, input, number, percent, reporting, segments, select, toast } from "../dom.js";
import { movedOperations, tryEdit } from "../draft.js";
import { link, remember, route, state } from "../state.js";
import { loadByDay } from "./load.js";

const ZOOMS = [[4 * 3600, "Hours"], [86400, "Day"], [7 * 86400, "Week"], [28 * 86400, "Month"]];
let scrolled = 0;

function pin(plan, operation, machine, start) {
  const { work_order, step } = operation;
  const edit = { kind: "pin", work_order, step, machine, starts_at: start == null ? null : plan.iso(start) };
  const where = [machine, plan.when(start)].filter(Boolean).join(", ");
  return tryEdit(edit, `${work_order} step ${step} ${where ? `pinned to ${where}` : "unpinned"}`);
}

function waitsFor(plan, operation, before, choose) {
  if (operation.waited_for && operation.waited_minutes >= 1) {
    const ahead = plan.steps.get(operation.behind)?.findLast((x) => x.setup_at <= operation.setup_at);
    return [`Waits ${duration(operation.waited_minutes)} for ${operation.waited_for}`,
      ahead && [", behind ", button(ahead.orders[0] ?? ahead.work_order, () => choose(ahead), "link")], "."];
  }
  if (operation.fixed === "pinned") return "It is pinned here.";
  return before ? `Waits only for step ${before.step}, which ends ${plan.when(before.ends_at)}.` : "It is the first step, and waits for no other work.";
}

// Of a late order, the operation that lost it most time.
const longestWait = (plan, order) =>
  plan.ofOrder.get(order.trim())?.filter((x) => x.late && x.waited_for).sort((x, y) => y.waited_minutes - x.waited_minutes)[0];

function panel(plan, operation, choose) {
  const steps = plan.steps.get(operation.work_order);
  const machines = operation.choices.filter((at) => at >= 0).map((at) => plan.holders[at].name);
  const shown = operation.starts_at == null ? "" : plan.iso(operation.starts_at).slice(0, 16);
  const move = ({ machine, start }) => pin(plan, operation, machine, start === shown ? operation.starts_at : start && plan.moment(start));
  return [
    button("×", () => choose(), "close", { "aria-label": "Close" }),
    h("h2", operation.work_order),
    h("p.note", `Step ${operation.step} · ${counted(operation.lots, "lot")} of ${operation.item} `, operation.fixed && badge(operation.fixed)),
    h("p.waits", waitsFor(plan, operation, steps[steps.indexOf(operation) - 1], choose)),
    facts([
      ["Setup", operation.setup_minutes > 0 && `${plan.when(operation.setup_at)} · ${duration(operation.setup_minutes)}`],
      ["Run", `${plan.when(operation.starts_at)} · ${duration(operation.run_minutes)}`],
      ["Ends", plan.when(operation.ends_at) || "beyond the horizon"],
    ]),
    machines.length > 0 && operation.fixed !== "running" && form("Move and pin", [
      field("Machine", select("machine", machines, { value: operation.machine })),
      field("Run starts", input("start", "datetime-local", { value: shown })),
    ], move, operation.fixed === "pinned" && button("Unpin", reporting(() => pin(plan, operation)))),
    h("h3", "For"),
    h("ul.rows", operation.lines.slice(0, 8).map((line) => h("li", h(".grow",
      h("b", line.order_id, " ", badge(line.status), " ", button("Priority…", () => askForChange("priority", line.order_id), "link")),
      h("small", [line.due != null && `Due ${plan.day(line.due)}`, line.complete_on != null && `ships ${plan.day(line.complete_on)}`,
        line.chance != null && `${percent(line.chance)} likely`].filter(Boolean).join(" · ")),
      h("small", line.reason))))),
    !operation.lines.length && h("p.note", "No order needs it."),
    h("h3", "Steps"),
    h(".steps", steps.map((each) => button([h("b", each.step), h("span.grow", each.machine ?? "outside"), plan.when(each.starts_at)],
      () => choose(each), "", { "aria-pressed": each === operation }))),
  ];
}

export function board(plan, { by = "machine", q = "", op, from, to, closed }) {
  if (!plan.data.timetable) return loadByDay(plan);
  const [chart, side] = [h(".chart", { tabIndex: 0, "aria-label": "Gantt chart; search to choose an operation" }), h("aside", { hidden: true })];
  let noting;
  const gantt = new Gantt(chart, {
    select: (operation) => choose(operation),
    move: reporting(async (operation, holder, start) => {
      if (!operation.choices.includes(plan.holders.indexOf(holder))) {
        const able = operation.choices.map((at) => plan.holders[at].name).join(", ");
        throw new Error(`${holder.name} cannot run step ${operation.step} of ${operation.item}; ${able} can.`);
      }
      await pin(plan, operation, holder.name, start);
    }),
    view(first, last) {
      clearTimeout(noting);
      noting = setTimeout(() => chart.isConnected && remember({ from: plan.iso(first), to: plan.iso(last) }), 150);
    },
  });
  chart.gantt = gantt;

  function choose(operation) {
    gantt.select(operation);
    side.hidden = !operation;
    fill(side, operation && panel(plan, operation, choose));
    remember({ op: operation && Timetable.stepKey(operation) });
    if (operation) gantt.reveal(operation);
  }

  const change = (changes) => {
    const { view, ...parameters } = route();
    location.hash = link(view, { ...parameters, ...changes });
  };
  const search = input("q", "search", { value: q, placeholder: "Order, item or work order", "aria-label": "Search" });
  search.oninput = () => {
    choose();
    const first = gantt.find(search.value);
    if (first) gantt.reveal(first);
    remember({ q: search.value });
  };
  search.onkeydown = ({ key }) => {
    if (key !== "Enter") return;
    const first = gantt.find(search.value);
    if (first) choose(longestWait(plan, search.value) ?? first);
    else toast("Nothing on the board matches that.");
  };
  chart.onkeydown = ({ key }) => {
    const by = { ArrowLeft: -0.2, ArrowRight: 0.2 }[key];
    if (by) gantt.setView(gantt.left + by * gantt.span, gantt.span);
    if (key === "+" || key === "-") gantt.zoom(key === "+" ? 0.7 : 1.4);
    if (key === "Escape") choose();
  };
  chart.addEventListener("scroll", () => (scrolled = chart.scrollTop));
  queueMicrotask(() => {
    gantt.show(plan, by, !closed);
    if (plan.moment(from ?? "") < plan.moment(to ?? "")) gantt.look(plan.moment(from), plan.moment(to));
    if (state.drafted) gantt.moved = new Set(movedOperations(state.stored, plan));
    gantt.fit();
    chart.scrollTop = from ? scrolled : 0;
    const first = gantt.find(q);
    if (plan.operation.has(op)) choose(plan.operation.get(op));
    else if (!from && longestWait(plan, q)) choose(longestWait(plan, q));
    else if (first && !from) gantt.reveal(first);
  });

  const hasTools = plan.holders.some((holder) => holder.kind === "resource");
  const kinds = [["machine", "Machines"], hasTools && ["resource", "Tools and crews"], ["order", "Orders"]].filter(Boolean);
  const keys = Object.entries(Gantt.COLOURS).filter(([name]) => name !== "Moved" || state.drafted);
  return [
    h(".toolbar",
      segments("Rows", kinds, by, (value) => change({ by: value })), search, h(".spacer"),
      h("label.check", input("closed", "checkbox", { checked: !closed, onchange: () => change({ closed: closed ? "" : "1" }) }), "Shrink closed time"),
      h(".segments", { role: "group", "aria-label": "Zoom" },
        button("−", () => gantt.zoom(1.5), "", { "aria-label": "Zoom out" }),
        ZOOMS.map(([seconds, name]) => button(name, () => gantt.zoomTo(seconds))),
        button("+", () => gantt.zoom(1 / 1.5), "", { "aria-label": "Zoom in" }))),
    h(".board", chart, side),
    h(".legend", keys.map(([name, colour]) => h("span", h("i", { style: `background:${colour}` }), name)),
      h("span", h("i.pin"), "Pinned"), h(".spacer"),
      h("span.hint", `${number(plan.operations.length)} operations · drag one to move it · Ctrl and the wheel zoom`)),
  ];
}
