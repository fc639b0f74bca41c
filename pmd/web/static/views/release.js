// Handing the next work orders and purchases to the ERP.
import { button, card, counted, dialog, empty, field, fill, form, h, input, reporting, select, toast } from "../dom.js";
import { isDrafting } from "../draft.js";
import { grid } from "../grid.js";
import { announce, call, link, refresh, state } from "../state.js";

const FORMATS = { csv: "Plain CSV", erpnext: "ERPNext", odoo: "Odoo" };
const contents = (made) => `${counted(made.work_orders.length, "work order")} and ${counted(made.purchases.length, "purchase")}`;

async function changed() {
  await refresh();
  announce("plan");
}

function askToUndo({ name }) {
  dialog(`Take back ${name}?`,
    h("p.note", "Its work is proposed again. If the ERP has imported its files, cancel them there too."),
    form("Take it back", [], () => call("unrelease", { name }).then(changed)));
}

const entry = (made) => h("li", h(".grow", h("b", made.name), h("small", contents(made)),
  made.files.map((name) => h("a.file", { href: `outbox/${encodeURIComponent(made.name)}/${encodeURIComponent(name)}`, download: name }, `↓ ${name}`))),
button("Take back", () => askToUndo(made)));

export function release(_, { hours = "24", format = "csv" }) {
  const plan = state.stored;
  if (!plan.data.timetable) return card("Release", empty("Only a timetable has work orders to release. Choose one under Files."));
  const box = h(".stack", h("p.note.busy", "Looking at what is due"));
  const asked = { hours, format, run_id: plan.data.run_id };
  reporting(async () => {
    const outbox = await call("outbox");
    const due = await call("release", { ...asked, dry_run: true }).catch((error) =>
      ({ work_orders: [], purchases: [], warnings: [error.message] }));
    const timed = (rows, ...names) => rows.map((row) =>
      ({ ...row, quantity: Number(row.quantity), ...Object.fromEntries(names.map((name) => [name, row[name] && plan.moment(row[name])])) }));
    const onchange = ({ target }) => (location.hash = link("release", { hours, format, [target.name]: target.value }));
    const releasing = form(`Release ${contents(due)}`, [
      field("Starting within hours", input("hours", "number", { value: hours, min: 1, required: true, onchange })),
      field("Files for", select("format", outbox.formats.map((name) => [name, FORMATS[name] ?? name]), { value: format, onchange })),
    ], async () => {
      if (isDrafting()) throw new Error("Apply or discard the draft first: work is released from the current plan.");
      const made = await call("release", asked);
      await changed();
      toast([`Released ${contents(made)}. Download the files for the ERP.`, ...made.warnings].join("\n"));
    });
    releasing.querySelector("button").disabled = !due.work_orders.length && !due.purchases.length;
    fill(box, h(".split",
      h(".stack",
        card("Release to the ERP", releasing, due.warnings.map((text) => h("p.bad", text))),
        card("Released", outbox.releases.length ? h("ul.rows", outbox.releases.map(entry)) : empty("Nothing yet."))),
      h(".stack",
        card("Work orders", grid("release_orders", timed(due.work_orders, "starts_at", "ready_at"), "name item quantity starts_at ready_at", plan, { none: "None is left to release." })),
        card("Purchases", grid("release_purchases", timed(due.purchases, "order_by", "needed_on"), "item quantity order_by needed_on supplier", plan, { none: "None is left to release." })))));
  })();
  return box;
}
