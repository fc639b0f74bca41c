// A machine's work list, for a tablet beside it.
import { badge, button, counted, dialog, duration, empty, field, form, h, input, number, reporting, select, sum, toast } from "../dom.js";
import { grid } from "../grid.js";
import { announce, call, link, state } from "../state.js";

async function send(operation, pieces) {
  const { work_order, step, machine } = operation;
  await call("progress", { work_order, step, machine, ...pieces });
  toast(`Saved for ${work_order}, step ${step}.`);
  announce("plan");
}

function askForPieces(plan, operation, left) {
  const isLast = plan.steps.get(operation.work_order).at(-1) === operation;
  dialog(`${operation.work_order}, step ${operation.step}`,
    isLast && h("p.note", "This is the last step, so book these pieces into stock too: the plan counts on finding them there."),
    form("Save", [
      field("Good pieces", input("quantity", "number", { required: true, value: left, inputMode: "numeric" })),
      field("Scrapped", input("scrapped", "number", { min: 1, inputMode: "numeric" })),
    ], (pieces) => send(operation, pieces)));
}

function job(plan, operation, [opens, closes], floor) {
  const order = plan.table("work_orders").find((each) => each.work_order === operation.work_order);
  const reports = floor.progress.get(Timetable.stepKey(operation)) ?? [];
  const [good, scrapped] = ["quantity", "scrapped"].map((name) => sum(reports, (report) => report[name] ?? 0));
  const pieces = floor.open.get(operation.work_order);
  const left = Math.max(0, pieces - good - scrapped);
  const time = (moment) => (moment >= opens && moment <= closes ? plan.clock(moment) : plan.when(moment));
  return h("li.job",
    h(".time", h("b", operation.setup_at < opens ? "goes on" : time(operation.setup_at)), h("small", `to ${time(operation.ends_at) || "later"}`)),
    h(".grow",
      h("b", `${number(pieces ?? order.pieces)} of ${operation.item} · step ${operation.step} `,
        operation.late && badge("late"), " ", reports.some((x) => x.running) && badge("running"), " ", left === 0 && badge("done")),
      h("small", [operation.work_order, operation.orders.slice(0, 3).join(", "), operation.setup_minutes && `setup ${duration(operation.setup_minutes)}`,
        `run ${duration(operation.run_minutes)}`].filter(Boolean).join(" · ")),
      good + scrapped > 0 && h("small.good", `${number(good)} good${scrapped ? `, ${number(scrapped)} scrapped` : ""}`)),
    pieces == null ? h("a.note", { href: link("release") }, "Not released yet") : [
      button("Start", reporting(() => send(operation, {}))),
      button("Report", () => askForPieces(plan, operation, left), "primary"),
    ]);
}

export function work(_, { machine, day = "0" }) {
  const plan = state.stored;
  if (!plan.data.timetable) return grid("work", plan.table("schedule_lots"), "day machine sequence item step lots setup_minutes minutes", plan);
  const machines = plan.holders.filter((holder) => holder.kind === "machine");
  const holder = machines.find((each) => each.name === machine) ?? machines[0];
  if (!holder) return empty("The plant has no machines.");
  const days = Map.groupBy(plan.shiftsOf(holder), ({ span }) => Math.floor(span[0] / Timetable.DAY));
  const chosen = days.has(Number(day)) ? Number(day) : [...days.keys()][0];
  const go = (changes) => (location.hash = link("work", { machine: holder.name, day: String(chosen), ...changes }));
  const lists = h(".stack");
  // Progress is read from the files, as it is newer than the plan.
  reporting(async () => {
    const found = await call("floor");
    const floor = {
      open: new Map(Timetable.records(found.work_orders).map((row) => [row.work_order, row.quantity])),
      progress: Map.groupBy(Timetable.records(found.progress), Timetable.stepKey),
    };
    lists.append(...(days.get(chosen) ?? []).map(({ span, work: jobs }) => h("section.card",
      h("h2", `${plan.day(span[0])}, ${plan.clock(span[0])} to ${plan.clock(span[1])} `, h("span.note", `${holder.name} · ${counted(jobs.length, "job")}`)),
      h("ul.rows", jobs.map((operation) => job(plan, operation, span, floor))))));
  })();
  return [
    h(".toolbar",
      select("machine", machines.map((each) => each.name), { value: holder.name, "aria-label": "Machine", onchange: (event) => go({ machine: event.target.value }) }),
      days.size > 0 && select("day", [...days.keys()].map((each) => [each, plan.day(each * Timetable.DAY)]), { value: chosen, "aria-label": "Day", onchange: (event) => go({ day: event.target.value }) }),
      h(".spacer"), button("Print", () => print())),
    days.size ? lists : empty(`${holder.name} has no work in this plan.`),
  ];
}
