// A plan by days has no clock, so its board is each machine's load on each day.
import { h, number } from "../dom.js";

export function loadByDay(plan) {
  const rows = plan.table("schedule_load");
  const machines = [...new Set(rows.map((row) => row.machine))];
  const days = Array.from({ length: plan.data.days }, (_, day) => plan.day(day * Timetable.DAY));
  const box = h("", { style: `height:${Math.min(30000, 34 * machines.length + 50)}px;max-width:${148 + 160 * days.length}px`, role: "img", "aria-label": "Load by day" });
  const cells = rows.filter((row) => row.capacity_minutes).map((row) =>
    ({ row, value: [row.day / Timetable.DAY, row.machine, Math.round(100 * row.utilization)] }));
  import("../echarts/index.js").then(({ echarts }) => {
    const chart = echarts.init(box);
    const axis = { type: "category", axisLine: { show: false }, axisTick: { show: false } };
    chart.setOption({
      animation: false,
      textStyle: { fontFamily: getComputedStyle(box).fontFamily },
      grid: { left: 132, right: 16, top: 36, bottom: 10 },
      xAxis: { ...axis, data: days, position: "top", axisLabel: { interval: days.length > 14 ? "auto" : 0, fontSize: 11 } },
      yAxis: { ...axis, data: machines, inverse: true, axisLabel: { width: 116, overflow: "truncate" } },
      visualMap: { show: false, min: 0, max: 100, inRange: { color: ["#f2f7fc", "#cfe2f4", "#8dbae3", "#3d7fc1", "#1d5590"] } },
      tooltip: {
        formatter: ({ data: { row } }) =>
          h("", h("b", row.machine), ` ${plan.day(row.day)}: ${number(row.load_minutes)} of ${number(row.capacity_minutes)} minutes`),
      },
      series: [{ type: "heatmap", data: cells, itemStyle: { borderColor: "white", borderWidth: 2 }, label: { show: days.length <= 35, fontSize: 11 } }],
    });
    new ResizeObserver(() => (box.isConnected ? chart.resize() : chart.dispose())).observe(box);
  });
  return [
    h(".title", h("h1", "Load by day"), h("span.note", "Percent of each machine's minutes. For a Gantt chart, choose a timetable under Files.")),
    h(".board", h(".chart.scrolls", box)),
  ];
}
