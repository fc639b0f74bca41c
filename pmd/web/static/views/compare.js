// The draft beside the current plan.
import { card, h, number, signed, sum } from "../dom.js";
import { changedLines, draftFiles, movedOperations } from "../draft.js";
import { grid } from "../grid.js";
import { state, wordsOf } from "../state.js";
import { onTheBoard } from "./tables.js";

// Each has its figure, and whether more is better.
const MEASURES = {
  "Lines on time": [(plan) => plan.onTime, 1],
  "Late or unfinished": [(plan) => plan.late.length, -1],
  "Days late, in all": [(plan) => sum(plan.late, (line) => line.days_late ?? 0), -1],
  "Units shipped": [(plan) => sum(plan.lines, (line) => line.planned), 1],
  "Setup hours": [(plan) => sum(plan.table("schedule_load"), (row) => row.setup_minutes) / 60, -1],
  Value: [(plan) => plan.data.value, 1],
};

export function compare() {
  const { stored, drafted } = state;
  const rows = Object.entries(MEASURES).map(([name, [measure, sign]]) => {
    const [before, after] = [stored, drafted].map((plan) => Math.round(measure(plan)));
    const tone = ["bad", "note", "good"][Math.sign((after - before) * sign) + 1];
    return h("tr", h("th", name), h("td", number(before)), h("td", number(after)), h(`td.${tone}`, signed(after - before)));
  });
  const known = new Set(stored.table("input_issues").map((issue) => issue.message));
  const warnings = drafted.table("input_issues").filter((issue) => issue.severity !== "info" && !known.has(issue.message));
  const lines = changedLines(stored, drafted).sort((x, y) => (y.change === "new") - (x.change === "new") || y.days_later - x.days_later);
  return h(".split",
    card("Side by side",
      h("table.plain", h("tr", ["", "Current", "Draft", "Change"].map((text) => h("th", text))), rows),
      drafted.data.timetable && h("p.note", `${number(movedOperations(stored, drafted).length)} of ${number(drafted.operations.length)} operations are new, or change their day or machine.`),
      draftFiles().length > 0 && [h("h3", "Applying it saves"), draftFiles().map((name) => h("p.note", name))],
      warnings.length > 0 && [h("h3", "New warnings"), warnings.slice(0, 10).map((issue) => h("p.bad", wordsOf(issue)))]),
    grid("changes", lines, "order_id product change due was complete_on days_later status", drafted, {
      tools: h("h2", "Orders that gain or lose"), open: onTheBoard(drafted, "order_id"), none: "Every order ships as before.",
    }));
}
