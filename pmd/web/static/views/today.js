// What needs the planner today.
import { badge, card, counted, empty, figure, fill, h, number, percent, sum } from "../dom.js";
import { call, link, state, wordsOf } from "../state.js";

const MOST = 4;

function list(rows, show, none, more) {
  if (!rows.length) return empty(none);
  return [
    h("ul.rows", rows.slice(0, MOST).map((row) => h("li", show(row)))),
    h("a.more", { href: more }, rows.length > MOST ? `All ${number(rows.length)} →` : "Open →"),
  ];
}

const joined = (...parts) => parts.filter(Boolean).join(" · ");
const entry = (title, note, side) => [h(".grow", h("b", title), h("small", note)), side];

// By the late lines that each holds up, and then by its load in the first week.
function busiest(plan) {
  const holdsUp = Map.groupBy(plan.late, (line) => line.limit_name);
  const rows = plan.data.timetable
    ? plan.table("time_use").map((x) =>
      ({ ...x, busy: x.run_minutes + x.setup_minutes, open: x.run_minutes + x.setup_minutes + x.waiting_minutes }))
    : plan.table("schedule_load").map((x) => ({ ...x, name: x.machine, busy: x.load_minutes, open: x.capacity_minutes }));
  const materials = [...Map.groupBy(plan.late.filter((x) => x.limited_by === "material"), (x) => x.limit_name)]
    .map(([name, lines]) => ({ name, share: null, lines: lines.length }));
  return [...Map.groupBy(rows.filter((x) => x.day < 7 * Timetable.DAY), (x) => x.name)]
    .map(([name, days]) => ({
      name, share: sum(days, (x) => x.busy) / (sum(days, (x) => x.open) || 1), lines: holdsUp.get(name)?.length ?? 0,
    }))
    .concat(materials)
    .sort((x, y) => y.lines - x.lines || y.share - x.share);
}

// Each delivery that a late order waits for, once, with those orders.
function toChase(plan) {
  const rows = plan.table("receipt_actions").filter((row) => row.action === "bring forward");
  return [...Map.groupBy(rows, (x) => JSON.stringify([x.reference, x.supplier, x.item, x.date])).values()]
    .map((own) => ({ ...own[0], needed_on: Math.min(...own.map((x) => x.needed_on)), orders: [...new Set(own.map((x) => x.order_id))] }))
    .sort((x, y) => x.needed_on - y.needed_on);
}

// Each item's first day of being short.
const firstShort = (rows, name) => [...Map.groupBy(rows.filter((x) => x.short > 0), (x) => x[name]).values()].map(([first]) => first);

function reserves(plan) {
  const lists = [
    ["Under safety stock", "stock_alerts", firstShort(plan.table("stock_alerts"), "item"),
      (x) => entry(x.item, `${number(x.stock, 2)} of ${number(x.safety_stock, 2)} from ${plan.day(x.day)}`)],
    ["Forecast not covered", "forecast_cover", firstShort(plan.table("forecast_cover"), "product"),
      (x) => entry(x.product, `short from ${plan.day(x.day)}`)],
    ["Substitutes to use", "substitutions", plan.table("substitutions"),
      (x) => entry(`${x.substitute} for ${x.component}`, joined(x.work_order, `${number(x.pieces)} of ${x.parent}`, plan.day(x.day)))],
  ];
  return lists.map(([title, name, rows, show]) => rows.length > 0 && card(title, list(rows, show, "", link("tables", { table: name }))));
}

// The plan does not know what has been released since it was made.
export function today() {
  const [box, plan] = [h(".stack"), state.stored];
  call("outbox").then(({ releases }) => releases, () => []).then((releases) => fill(box, overview(plan, releases)));
  return box;
}

function overview(plan, releases) {
  const released = new Set(releases.flatMap((made) => made.work_orders.map((order) => order.name)));
  const bought = releases.filter((made) => made.run_id === plan.data.run_id).flatMap((made) => made.purchases);
  const { data, late } = plan;
  const key = (line) => JSON.stringify([line.order_id, line.product]);
  const fresh = new Set((data.newly_late ?? []).map(key));
  const isNew = (line) => fresh.has(key(line));
  const pressing = late.toSorted((x, y) => isNew(y) - isNew(x) || x.due - y.due);
  const [machines, soon] = [busiest(plan), (data.now ?? 0) + Timetable.DAY];
  const starting = plan.table("work_orders").filter((x) => x.status === "proposed" && !released.has(x.work_order) && x.starts_at != null && x.starts_at < soon);
  const buying = plan.table("purchases").filter((x) =>
    x.order_by < soon && !bought.some((y) => y.item === x.item && plan.moment(y.needed_on) === x.needed_on))
    .sort((x, y) => (x.supplier ?? "").localeCompare(y.supplier ?? ""));
  const warnings = plan.table("input_issues").filter((issue) => issue.severity !== "info");
  return [
    h(".title", h("h1", plan.day(0)),
      h("span.note", `${data.timetable ? "Timetable" : "Plan"} for ${counted(data.days, "day")}, made ${new Date(data.made_at).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" })}`)),
    h(".figures",
      figure("On time", percent(plan.onTime / (plan.onTime + late.length || 1)), `${number(plan.onTime)} of ${counted(plan.onTime + late.length, "line")} due`),
      figure("Late or unfinished", number(late.length),
        data.newly_late ? `${number(late.filter(isNew).length)} newly late since the last plan` : "in this first plan", late.length ? "bad" : ""),
      machines[0] && figure("Bottleneck", machines[0].name,
        machines[0].share == null ? "a material that runs short" : `${percent(machines[0].share)} loaded ${data.days > 1 ? "this week" : "today"}`),
      figure("Value of the plan", number(data.value), `at most ${number(100 * data.gap, 1)}% from the best possible`)),
    h(".cards",
      h(".wide", card("Late orders", list(pressing, (line) => entry(
        [h("a", { href: link(data.timetable ? "board" : "orders", { q: line.order_id }) }, line.order_id), ` · ${number(line.ordered)} of ${line.product} `, isNew(line) && badge("newly late")],
        line.reason ?? ["limited by", line.limited_by, line.limit_name].filter(Boolean).join(" "),
        h(".side", h("b.bad", line.status === "late" ? `${counted(line.days_late, "day")} late` : "unfinished"), h("small", line.due != null && `due ${plan.day(line.due)}`)),
      ), "Every line that is due is on time.", link("orders", { show: "late" })))),
      card("Bottlenecks", list(machines, (x) => entry(x.name, x.lines ? `holds up ${counted(x.lines, "late line")}` : "holds up no line",
        x.share == null ? badge("material") : [h("meter", { value: x.share }), h("b.share", percent(x.share))]), "No machine has work.", link("tables", { table: data.timetable ? "time_use" : "schedule_load" }))),
      data.timetable && card("To release within 24 hours", list(starting, (x) => entry(x.work_order, `${number(x.pieces)} of ${x.item}`, h("small", plan.when(x.starts_at))), "Nothing new starts that soon.", link("release"))),
      card("To buy today", list(buying, (x) => entry(x.item, joined(x.supplier, `needed ${plan.day(x.needed_on)}`), h("b", number(x.quantity, 2))), "Nothing has to be ordered today.", link("tables", { table: "purchases" }))),
      card("To chase", list(toChase(plan), (x) => entry(joined(x.item, x.supplier, x.reference),
        `${number(x.quantity, 2)} expected ${plan.day(x.date)}, for ${x.orders.length > 2 ? counted(x.orders.length, "late order") : x.orders.join(" and ")}`,
        h(".side", h("small", "wanted"), h("b.bad", plan.day(x.needed_on)))), "No delivery holds up an order.", link("tables", { table: "receipt_actions" }))),
      reserves(plan),
      warnings.length > 0 && h(".whole", card("Warnings", list(warnings, wordsOf, "", link("tables", { table: "input_issues" }))))),
  ];
}
