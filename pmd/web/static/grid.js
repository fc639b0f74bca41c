// Tables that sort, filter and export, on AG Grid. Their state is kept in the address.
import { badge, button, counted, h, input, number, percent } from "./dom.js";
import { remember, route } from "./state.js";

const HEADINGS = {
  order_id: "Order", complete_on: "Complete", starts_at: "Starts", ends_at: "Ends", setup_at: "Setup",
  ready_at: "Ready", column_name: "Column", reason: "Why", cells: "The row",
};
const DAYS = /^(day|date|due|order_by|safe_date|first_shipment|was|.*_on|.*ed_by)$/;
const WIDE = { reason: 280, message: 520, cells: 240, work_order: 165, name: 165, file: 190, limit_name: 130, action: 140 };
const live = new Map();

function column(name, rows, plan) {
  const sample = rows.find((row) => row[name] != null)?.[name];
  const heading = HEADINGS[name] ?? name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
  const width = WIDE[name] ?? Math.max(92, 7.5 * heading.length + 52, typeof sample === "string" ? 120 : 0);
  const own = { colId: name, headerName: heading, minWidth: width, flex: width, valueGetter: ({ data }) => data[name] };
  if (["status", "severity", "change", "action"].includes(name)) {
    return { ...own, cellRenderer: ({ value }) => value && badge(value) };
  }
  if (typeof sample !== "number") return { ...own, tooltipValueGetter: WIDE[name] > 200 ? ({ value }) => value : undefined };
  if (DAYS.test(name) || name.endsWith("_at")) {
    const [length, show] = DAYS.test(name) ? [10, (x) => plan.day(x)] : [16, plan.when];
    const valueGetter = ({ data }) => (data[name] == null ? null : plan.iso(data[name]).slice(0, length).replace("T", " "));
    return { ...own, minWidth: Math.max(width, 7 * length + 44), valueGetter, valueFormatter: ({ data }) => show(data[name]) };
  }
  const show = ["chance", "utilization"].includes(name) ? percent : (value) => number(value, 2);
  return { ...own, type: "rightAligned", filter: "agNumberColumnFilter", valueFormatter: ({ value }) => show(value) };
}

// A spreadsheet would run text that starts like a formula.
const exported = ({ value }) => (typeof value === "string" && /^[=+\-@\t\r]/.test(value) ? `'${value}` : value);

// Columns with nothing in them are left out. `name` is the file's, and the key in the address.
export function grid(name, rows, columns, plan, { tools, open, none = "Nothing here." } = {}) {
  const [box, count] = [h(".grid-body"), h("span.note")];
  const names = columns.split(" ").filter((key) => !rows.length || rows.some((row) => row[key] != null));
  let saved = {};
  try {
    saved = JSON.parse(route()[name] ?? "{}");
  } catch {}
  const search = input("search", "search", { placeholder: "Filter", "aria-label": "Filter", value: saved.search });
  const download = button("Export CSV");
  import("./aggrid/index.js").then(({ AllCommunityModule, createGrid, themeQuartz }) => {
    for (const [element, old] of live) if (!element.isConnected && live.delete(element)) old.destroy();
    if (!box.isConnected) return;
    const keep = () => {
      const { sort, filter } = api.getState();
      const text = JSON.stringify({ sort, filter, search: search.value || undefined });
      if (box.isConnected) remember({ [name]: text !== "{}" && text });
    };
    const api = createGrid(box, {
      theme: themeQuartz.withParams({
        fontFamily: "inherit", fontSize: 13, headerFontSize: 12, headerFontWeight: 600, spacing: 6, rowHeight: 33,
        headerHeight: 36, accentColor: "#2268ad", headerBackgroundColor: "#f7f9fb", headerTextColor: "#4a5867",
        borderColor: "#e1e6eb", wrapperBorderRadius: 8, foregroundColor: "#1c2733",
      }),
      rowData: rows,
      columnDefs: names.map((key) => column(key, rows, plan)),
      defaultColDef: { filter: true, cellDataType: false },
      initialState: { sort: saved.sort, filter: saved.filter },
      quickFilterText: saved.search,
      enableCellTextSelection: true,
      tooltipShowDelay: 400,
      localeText: { noRowsToShow: none },
      rowClass: open && "opens",
      onRowClicked: ({ data }) => open?.(data),
      onCellKeyDown: ({ event, data }) => event.key === "Enter" && open?.(data),
      onSortChanged: () => setTimeout(keep),
      onFilterChanged: () => setTimeout(keep),
      onModelUpdated: (event) => (count.textContent = counted(event.api.getDisplayedRowCount(), "row")),
    }, { modules: [AllCommunityModule] });
    live.set(box, api);
    search.oninput = () => api.setGridOption("quickFilterText", search.value);
    download.onclick = () => api.exportDataAsCsv({ fileName: `${name}.csv`, processCellCallback: exported });
  });
  return h(".grid", { "data-name": name }, h(".toolbar", tools, search, count, h(".spacer"), download), box);
}
