// The report's Gantt chart and its controls.

if (document.querySelector("#gantt")) {
  const [box, data, rows, search, legend, chosen] = ["", "-data", "-rows", "-search", "-legend", "-chosen"]
    .map((name) => document.querySelector(`#gantt${name}`));
  const timetable = new Timetable(JSON.parse(data.textContent));
  const gantt = new Gantt(box, { select: (operation) => operation && (chosen.textContent = gantt.describe(operation)) });
  const show = () => {
    gantt.show(timetable, rows.value, true);
    box.style.height = `${Math.min(640, gantt.height + Gantt.HEAD + 2)}px`;
  };
  for (const name of ["On time", "Late", "Setup", "Closed", "Down"]) {
    const key = legend.appendChild(document.createElement("li"));
    key.textContent = name;
    key.style.setProperty("--key", Gantt.COLOURS[name]);
  }
  rows.addEventListener("change", show);
  search.addEventListener("input", () => gantt.reveal(gantt.find(search.value)));
  for (const button of document.querySelectorAll("#timetable [data-days]")) {
    button.addEventListener("click", () => gantt.zoomTo(button.dataset.days * Timetable.DAY));
  }
  box.gantt = gantt;
  show();
}
