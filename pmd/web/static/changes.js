// The forms for what can be tried as a draft.
import { dialog, empty, field, fill, form, h, input, number, segments, select, suggesting } from "./dom.js";
import { tryEdit } from "./draft.js";
import { link, shownPlan } from "./state.js";

const required = (name, type, value) => input(name, type, { required: true, value });
const priority = () => field("Priority (1 is first)", input("priority", "number"));

const KINDS = {
  breakdown: {
    title: "Breakdown",
    isTimed: true,
    fields: (plan, start) => [
      field("Machine", select("machine", plan.data.names)),
      field("Reason", input("reason", "text")),
      field("From", required("since", "datetime-local", plan.iso(start).slice(0, 16))),
      field("Until", required("until", "datetime-local", plan.iso(start + 4 * 3600).slice(0, 16))),
    ],
    label: (edit, plan) => `${edit.machine} down from ${plan.when(plan.moment(edit.since))}`,
  },
  overtime: {
    title: "Overtime",
    isTimed: true,
    fields: (plan, start) => [
      field("Machine", select("machine", plan.data.names)),
      field("Day", required("day", "date", plan.iso(start).slice(0, 10))),
      field("From", required("start", "time", "16:00")),
      field("Until", required("end", "time", "20:00")),
    ],
    label: (edit, plan) => `Overtime on ${edit.machine}, ${plan.day(plan.moment(edit.day))}`,
  },
  priority: {
    title: "Priority",
    fields: (plan, _, order) => [field("Order", suggesting("order_id", [...plan.ofOrder.keys()], { value: order })), priority()],
    label: (edit) => `${edit.order_id} at priority ${edit.priority ?? "none"}`,
  },
  delivery: {
    title: "Late delivery",
    fields: (plan) => plan.table("receipts").length > 0 && [
      field("Delivery", select("receipt", plan.table("receipts").map((x, at) =>
        [at, [x.reference, `${number(x.quantity, 2)} of ${x.item}`, plan.day(x.date)].filter(Boolean).join(" · ")]))),
      field("Now arrives on", required("arrives", "date")),
    ],
    edit({ receipt, arrives }, plan) {
      const { item, reference, date } = plan.table("receipts")[receipt];
      return { item, reference, expected: plan.iso(date).slice(0, 10), arrives };
    },
    label: (edit, plan) => `${edit.item} arrives ${plan.day(plan.moment(edit.arrives))}`,
  },
  order: {
    title: "New order",
    fields: (plan) => [
      field("Order number", required("order_id", "text")),
      field("Customer", input("customer", "text")),
      field("Product", suggesting("product", plan.data.products)),
      field("Quantity", input("quantity", "number", { required: true, min: 0, step: "any" })),
      field("Due", input("due", "date")),
      priority(),
    ],
    label: (edit) => `New order ${edit.order_id}: ${edit.quantity} of ${edit.product}`,
  },
};

export function askForChange(first, order) {
  const [plan, body] = [shownPlan(), h("")];
  const kinds = Object.entries(KINDS).filter(([, kind]) => plan.data.timetable || !kind.isTimed);
  const opens = plan.holders[0]?.open.find(([, closes]) => closes > plan.data.now)?.[0];
  const start = Math.max(plan.data.now ?? 0, opens ?? 0);
  const choose = (kind) => {
    const own = KINDS[kind];
    const fields = own.fields(plan, start, order);
    fill(body,
      segments("Kind of change", kinds.map(([name, { title }]) => [name, title]), kind, choose),
      !fields ? empty("No deliveries are expected.") : form("Try it", fields, async (values) => {
        const edit = { kind, ...(own.edit?.(values, plan) ?? values) };
        await tryEdit(edit, own.label(edit, plan));
        location.hash = link("compare");
      }));
  };
  choose(first ?? kinds[0][0]);
  dialog("Try a change", h("p.note", "Nothing is saved until you apply the draft."), body);
}
