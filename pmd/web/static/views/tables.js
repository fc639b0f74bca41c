// The order book, and the plan's other tables.
import { askForChange } from "../changes.js";
import { segments } from "../dom.js";
import { grid } from "../grid.js";
import { link } from "../state.js";

const TABLES = {
  work_orders: ["Work orders", "work_order item pieces lots starts_at ready_at status"],
  operations: ["Operations", "work_order item step machine lots setup_at starts_at ends_at setup_minutes run_minutes fixed waited_minutes waited_for"],
  time_use: ["Use of time", "day name kind run_minutes setup_minutes waiting_minutes closed_minutes"],
  schedule_lots: ["Lots", "day machine sequence item step lots setup_minutes minutes"],
  schedule_load: ["Load", "day machine capacity_minutes load_minutes utilization"],
  purchases: ["To buy", "order_by supplier item quantity needed_on"],
  receipts: ["Deliveries", "date supplier item quantity reference"],
  receipt_actions: ["To chase", "action supplier reference item quantity date needed_on order_id"],
  stock_alerts: ["Safety stock", "day item safety_stock stock short"],
  forecast_cover: ["Forecast", "day product forecast set_aside short"],
  substitutions: ["Substitutes", "day work_order parent pieces component replaced substitute quantity"],
  shortages: ["Shortages", "item needed on_hand receipts shortage planned_purchases lead_days lines"],
  input_issues: ["Warnings", "severity file row column_name message"],
};
const TIMED = ["work_orders", "operations", "time_use"];
const ONLY_IF_USED = ["stock_alerts", "forecast_cover", "substitutions"];

export const onTheBoard = (plan, name) => plan.data.timetable
  ? (row) => (location.hash = link("board", { q: row[name] })) : undefined;

export function orders(plan, { show = "all", q }) {
  const kinds = { all: plan.lines, late: plan.late, risky: plan.lines.filter((x) => x.status === "on time" && x.chance != null && x.chance < 0.9) };
  const rows = (kinds[show] ?? plan.lines).filter((line) => !q || line.order_id === q);
  const choices = [["all", "All"], ["late", "Late"], plan.data.timetable && ["risky", "At risk"]].filter(Boolean);
  const why = plan.data.timetable ? "chance safe_date reason" : "limited_by limit_name";
  return grid("orders", rows, `order_id product customer priority ordered status due complete_on days_late ${plan.lines.some((x) => x.planned < x.ordered) ? "planned " : ""}${why}`, plan, {
    tools: segments("Lines", choices, show, (value) => (location.hash = link("orders", { show: value }))),
    open: onTheBoard(plan, "order_id") ?? ((line) => askForChange("priority", line.order_id)),
  });
}

export function tables(plan, { table }) {
  const names = Object.keys(TABLES).filter((name) => (plan.data.timetable ? name !== "schedule_lots" : !TIMED.includes(name)))
    .filter((name) => !ONLY_IF_USED.includes(name) || plan.table(name).length);
  const name = names.includes(table) ? table : names[0];
  return grid(name, plan.table(name), TABLES[name][1], plan, {
    tools: segments("Table", names.map((each) => [each, TABLES[each][0]]), name, (value) => (location.hash = link("tables", { table: value }))),
    open: TABLES[name][1].startsWith("work_order") ? onTheBoard(plan, "work_order") : undefined,
  });
}
