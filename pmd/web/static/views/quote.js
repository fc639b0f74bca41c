// When a new order could ship, and taking it.
import { card, counted, empty, field, figure, fill, form, h, input, number, percent, select, suggesting, toast } from "../dom.js";
import { apply, isDrafting, tryEdit } from "../draft.js";
import { grid } from "../grid.js";
import { call, link, remember, route, state } from "../state.js";

async function accept(asked, answer, values) {
  if (isDrafting()) throw new Error("Apply or discard the draft first: this quote rests on the current plan.");
  const edit = { kind: "order", ...asked, ...values };
  await tryEdit(edit, `Accepted ${edit.order_id}: ${edit.quantity} of ${edit.product}`, answer.id);
  if (state.drafted.late.some((line) => line.order_id === edit.order_id)) {
    location.hash = link("compare");
    return toast("The order no longer ships on that date, so it is not saved yet.", "bad");
  }
  await apply();
  location.hash = link("orders", { q: edit.order_id });
}

function answerTo(asked, answer, plan) {
  const day = (iso) => plan.day(plan.moment(iso));
  const { complete_on: earliest, safe_date: safe, sooner } = answer;
  const limit = answer.reason ?? (answer.limit_name && `it is held up by ${answer.limited_by} ${answer.limit_name}`);
  const dates = [safe && [safe, `${day(safe)} (safe)`], earliest !== safe && [earliest, earliest && `${day(earliest)} (earliest)`]].filter(Boolean);
  return [
    card(`${number(answer.units)} of ${answer.product}`,
      earliest ? h(".figures",
        figure("Can ship on", day(earliest), answer.chance == null ? "with no other order later" : `with no other order later; ${percent(answer.chance)} likely once delays count`),
        answer.chance != null && figure("Safe to promise", safe ? day(safe) : "Not in this plan", "holds in 9 of 10 runs with delays and breakdowns", "good"))
        : h("p.bad", `There is no date within the ${counted(answer.days, "day")} that are planned.`),
      limit && h("p", `Why not sooner: ${limit}.`),
      answer.basis !== "latest" && h("p.bad", "The plan is out of date, so this rests on a quick update of it. Replan before you promise the date."),
      earliest && form("Accept the order", [
        field("Order number", input("order_id", "text", { required: true })),
        field("Customer", input("customer", "text")),
        field("Promise", select("due", dates)),
      ], (values) => accept(asked, answer, values))),
    sooner && card(`Or ${day(sooner.complete_on)}, if other orders slip`,
      h("p.note", `That would cost ${number(sooner.cost, 2)}. To see it in full, try a new order with that due date and a priority.`),
      grid("slips", Timetable.records(sooner.slips), "order_id product customer promised_by planned_by days_later cost", plan)),
  ];
}

export function quote() {
  const [plan, { product, quantity, due, priority }] = [state.stored, route()];
  const result = h(".stack", card("The answer", empty("Name a product and a quantity, to see the earliest date that keeps every other promise.")));
  const asking = form("Quote", [
    field("Product", suggesting("product", plan.data.products, { value: product })),
    field("Quantity", input("quantity", "number", { required: true, min: 1, value: quantity })),
    field("Wanted on", input("due", "date", { value: due })),
    field("Priority (1 is first)", input("priority", "number", { value: priority })),
  ], async (asked) => {
    remember({ due: "", priority: "", ...asked });
    fill(result, answerTo(asked, await call("quote", asked), plan));
  });
  return h(".split", card("Quote an order", asking), result);
}
