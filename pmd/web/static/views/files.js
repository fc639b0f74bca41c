// The folder's files: adding them, how each was read, and its faults.
import { badge, button, card, counted, dialog, empty, field, fill, form, h, input, reporting, select } from "../dom.js";
import { grid } from "../grid.js";
import { announce, call, link, refresh, startPlanning, state } from "../state.js";

// Only a first suggestion, which the planner confirms. The first that fits is taken.
const HINTS = {
  settings: /\.toml$/, forecast: /forecast/, substitutes: /substitut|alternative/, progress: /job.?card|workorder\)|order.?routing/,
  bom: /bom|bill|cs12/, routings: /rout|operation/, receipts: /purchase|me2m/, work_orders: /work.?order|prod(uction|\.)|manufacturing/,
  orders: /order|sales|va05|^\d{4}-\d\d-\d\d/, machines: /work.?(station|cent)|machine/, downtime: /absence/,
  calendar: /shift|holiday|working.?time/, stock: /stock|inventory|quant|ledger|mb52/, items: /item|article|product|material/,
};

function guess(name, tables) {
  const plain = name.toLowerCase();
  const own = tables.find((table) => plain.replace(/[-_ ]*[\d-]*\.\w+$/, "") === table);
  const named = tables.filter((table) => plain.includes(table)).sort((x, y) => y.length - x.length)[0];
  return own ?? Object.keys(HINTS).find((table) => HINTS[table].test(plain)) ?? named ?? "";
}

async function changed() {
  await refresh();
  announce("plan");
}

function confirmUploads(chosen, reading) {
  if (!chosen.length) return;
  const tables = [["", "Choose…"], ...reading.tables.toSorted(), ["settings", "settings (pmd.toml)"]];
  const dated = chosen.map((file) => file.name.match(/\d{4}-\d\d-\d\d/)?.[0]);
  const fields = chosen.map((file, at) => field(file.name, select(`table-${at}`, tables, { value: guess(file.name, reading.tables), required: true })));
  dialog("What is in each file?",
    h("p.note", "A file that is replaced is kept in the folder .replaced."),
    form(`Add ${counted(chosen.length, "file")}`, [fields, field("Planning day", input("day", "date", { required: true, value: dated.find(Boolean) ?? reading.day }))], async (values) => {
      const uploads = chosen.map((file, at) => {
        const table = values[`table-${at}`];
        const isOwnDay = reading.daily.includes(table) && new Set(dated.filter(Boolean)).size > 1;
        return { table, day: (isOwnDay && dated[at]) || values.day, name: file.name };
      });
      const twin = uploads.find((x, at) => uploads.findIndex((y) => y.table === x.table && y.day === x.day) < at);
      if (twin) throw new Error(`Two files hold ${twin.table}, and one would replace the other.`);
      for (const [at, upload] of uploads.entries()) await call(`upload?${new URLSearchParams(upload)}`, chosen[at], "PUT");
      await changed();
    }));
}

function askForColumn(file) {
  dialog(`Map a column of ${file.file}`,
    h("p.note", "This is saved in pmd.toml, so it holds for later exports too."),
    form("Save", [field("The file's header", select("header", file.unread)), field("holds", select("column", file.columns))], async (values) => {
      await call("column", { table: file.table, ...values });
      await changed();
    }));
}

function dropZone(reading) {
  const picker = input("files", "file", { multiple: true, accept: ".csv,.xlsx,.toml", onchange() {
    confirmUploads([...picker.files], reading);
    picker.value = "";
  } });
  const zone = h("label.drop", picker, h("b", "Drop your exports here, or choose them"),
    h("small", "CSV or Excel: orders, items, bills of materials, routings, shifts and stock"));
  zone.ondragover = zone.ondragleave = zone.ondrop = (event) => {
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop") confirmUploads([...event.dataTransfer.files], reading);
  };
  return zone;
}

function fileRow(file, issues) {
  const own = issues.filter((issue) => issue.file === file.file).map((issue) => issue.severity);
  return h("li",
    h(".name", h("b", file.file), h("small", [file.rows != null && counted(file.rows, "row"), ...file.form].filter(Boolean).join(" · "))),
    h(".grow", file.reading.map((line) => h("small", line))),
    file.unread.length > 0 && button("Map a column", () => askForColumn(file)),
    badge(["error", "warning"].find((severity) => own.includes(severity)) ?? "read"));
}

function horizon(reading, errors) {
  const kinds = [["", "To suit the files"], ["true", "A timetable"], ["false", "By days"]];
  const days = reading.days > 1 ? reading.days : state.stored?.data.days ?? 1;
  return card("Make the plan",
    errors ? h("p.bad", `${counted(errors, "fault")} must be mended first.`) : h("p.good", `${reading.day} is ready to plan.`),
    form("Plan", [
      field("Days to plan", input("days", "number", { required: true, min: 1, max: 400, value: days })),
      field("Kind of plan", select("timetable", kinds, { value: String(reading.timetable ?? "") })),
    ], async (values) => {
      if (Number(values.days) !== reading.days || values.timetable !== reading.timetable?.toString()) await call("horizon", values);
      if (!state.stored) history.replaceState(null, "", link("today"));
      await startPlanning();
    }));
}

export function files() {
  const box = h(".stack", h("p.note.busy", "Reading the files"));
  reporting(async () => {
    const reading = await call("files");
    const { issues } = reading;
    if (!reading.files.length) {
      return fill(box, h(".welcome", h("h1", "Plan your plant from its own exports"),
        h("p.note", "pmd reads the files of ERPNext, Odoo, Business Central and SAP as they come, and plain spreadsheets. They stay on this computer."),
        dropZone(reading),
        h(".figures", [["1  Add the files", "Orders, items, routings and working time are enough to begin."],
          ["2  Check the reading", "See how each column was understood, and each fault at its row."],
          ["3  Plan", "Get a date for every order, and a work list for every machine."]].map(([title, text]) => card(title, empty(text))))));
    }
    fill(box, h(".split",
      h(".stack", dropZone(reading), horizon(reading, issues.filter((issue) => issue.severity === "error").length)),
      h(".stack",
        issues.length > 0 && card("Faults and warnings", grid("faults", issues, "severity file row message column_name cells")),
        card("How each file was read", h("ul.rows", reading.files.map((file) => fileRow(file, issues)))))));
  })();
  return box;
}
