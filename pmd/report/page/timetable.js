// A timetable's data as linked objects. Moments are seconds from 00:00 on its first day.
class Timetable {
  static DAY = 86400;

  static records(columns = {}) {
    const names = Object.keys(columns);
    return (columns[names[0]] ?? []).map((_, at) => {
      const record = {};
      for (const name of names) record[name] = columns[name][at];
      return record;
    });
  }

  static lineKey = (line) => JSON.stringify([line.order_id, line.line, line.product]);
  static stepKey = (step) => JSON.stringify([step.work_order, step.step]);
  static isLate = (line) => line.status === "late" || line.status === "unfinished";

  // The first of some sorted spans that ends after the moment.
  static spanAfter(spans, moment) {
    let [low, high] = [0, spans.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (spans[middle][1] > moment) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  constructor(data) {
    this.data = data;
    // The plant's wall clock is treated as UTC, so that the browser's time zone plays no part.
    this.origin = Date.parse(`${data.day}T00:00Z`);
    this.end = data.days * Timetable.DAY;
    this.holders = data.holders;
    this.lines = Timetable.records(data.promises);
    this.line = new Map(this.lines.map((line) => [Timetable.lineKey(line), line]));
    const machines = new Map(this.holders.map((holder) => [holder.name, holder]));
    const served = Map.groupBy(Timetable.records(data.work_order_lines), (row) => row.work_order);
    this.operations = Timetable.records(data.operations);
    this.operation = new Map(this.operations.map((each) => [Timetable.stepKey(each), each]));
    this.steps = Map.groupBy(this.operations, (each) => each.work_order);
    this.ofOrder = new Map(this.lines.map((line) => [line.order_id, []]));
    for (const [name, steps] of this.steps) {
      const lines = (served.get(name) ?? []).map((row) => this.line.get(Timetable.lineKey(row)));
      const orders = [...new Set(lines.map((line) => line.order_id))];
      const shared = { lines, orders, late: lines.some(Timetable.isLate) };
      for (const step of steps) Object.assign(step, shared, { holder: machines.get(step.machine) });
      for (const order of orders) this.ofOrder.get(order).push(...steps);
    }
  }

  iso = (moment) => new Date(this.origin + 1000 * moment).toISOString().slice(0, 19);
  moment = (iso) => (Date.parse(`${iso}${iso.length > 10 ? "" : "T00:00"}Z`) - this.origin) / 1000;
  clock = (moment) => (moment == null ? "" : this.iso(moment).slice(11, 16));
  when = (moment) => (moment == null ? "" : `${this.day(moment)} ${this.clock(moment)}`);

  day(moment) {
    if (moment == null) return "";
    const [weekday, day, month] = new Date(this.origin + 1000 * moment).toUTCString().split(/,? /);
    return `${weekday} ${Number(day)} ${month}`;
  }

  // All the work for the orders that an operation serves.
  chain(operation) {
    const others = operation.orders.flatMap((order) => this.ofOrder.get(order));
    return new Set([...this.steps.get(operation.work_order), ...others]);
  }

  // A machine's work by shift. An operation that lasts into another shift is in both.
  shiftsOf(holder) {
    const shifts = holder.shifts.map((span) => ({ span, work: [] }));
    const own = this.operations.filter((each) => each.holder === holder && each.setup_at != null);
    for (const operation of own.sort((one, other) => one.setup_at - other.setup_at)) {
      const ends = Math.max(operation.ends_at ?? this.end, operation.setup_at + 1);
      let at = Timetable.spanAfter(holder.shifts, operation.setup_at);
      for (; shifts[at]?.span[0] < ends; at++) shifts[at].work.push(operation);
    }
    return shifts.filter((shift) => shift.work.length);
  }
}
