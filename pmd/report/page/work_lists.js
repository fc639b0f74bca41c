
// Work lists: choosing a day or a cell of the load map, and printing.

const LONG_TEXT = 24;
const workLists = document.querySelector("#work-lists");
const dayChoice = document.querySelector("#work-day");
const machineChoice = document.querySelector("#work-machine");
let workByDay;

function addRow(table, texts) {
  const headings = [...table.tHead.rows].at(-1).cells;
  const row = document.createElement("tr");
  for (const heading of headings) {
    const cell = row.insertCell();
    cell.textContent = texts[heading.cellIndex] ?? "";
    if (heading.classList.contains("text")) {
      cell.className = cell.textContent.length > LONG_TEXT ? "text long" : "text";
    }
  }
  table.tBodies[0].append(row);
}

function showDay() {
  workByDay ??= JSON.parse(document.querySelector("#work-data").textContent);
  const grid = workLists.querySelector(".grid");
  const table = grid.querySelector("table");
  const oldSheets = workLists.querySelectorAll(".sheet");
  const blank = oldSheets[0];
  table.tBodies[0].replaceChildren();
  blank.tBodies[0].replaceChildren();
  for (const sheet of oldSheets) sheet.remove();
  for (const [machine, heading, runs] of workByDay[dayChoice.value]) {
    const sheet = workLists.appendChild(blank.cloneNode(true));
    sheet.querySelector("bdi").textContent = machine;
    sheet.querySelector(".heading").textContent = heading;
    for (const run of runs) {
      addRow(sheet, run);
      addRow(table, [machine, ...run]);
    }
  }
  grid.dispatchEvent(new Event("newrows"));
}

function choose(select, value) {
  if (!select || ![...select.options].some((option) => option.value === value)) return;
  select.value = value;
  select.dispatchEvent(new Event("change"));
}

function printWorkLists(machine) {
  for (const sheet of document.querySelectorAll(".sheet")) {
    sheet.hidden = machine !== "" && sheet.querySelector("bdi").textContent !== machine;
  }
  document.body.classList.add("sheets-only");
  print();
}

addEventListener("afterprint", () => {
  document.body.classList.remove("sheets-only");
  for (const sheet of document.querySelectorAll(".sheet")) sheet.hidden = false;
});

dayChoice?.addEventListener("change", showDay);
document.querySelector(".map")?.addEventListener("click", ({ target }) => {
  if (target.tagName !== "TD" || target.textContent === "") return;
  choose(dayChoice, target.closest("table").rows[0].cells[target.cellIndex].dataset.day);
  choose(machineChoice, target.parentElement.cells[0].textContent);
  workLists.scrollIntoView();
});
document.querySelector("#print-report").addEventListener("click", () => print());
document.querySelector("#print-sheets")?.addEventListener("click", () => printWorkLists(""));
document.querySelector("#print-chosen")?.addEventListener("click", () => {
  printWorkLists(machineChoice.value);
});
