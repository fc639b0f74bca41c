// A Gantt chart on one canvas, which draws only what is in view. The report must work as one file
// with no library, and the planning page shares it.
class Gantt {
  static COLOURS = {
    "On time": "#3d7fc1", Late: "#e0795b", Setup: "#4b5e74", Closed: "#e9edf2", Down: "#e9b9c6",
    Frozen: "#d9effa", Moved: "#7048c9",
  };
  static DIMMED = { "On time": "#c3d9ee", Late: "#f3cdc1", Setup: "#b4bdc8", Text: "#566575" };
  static HEAD = 44;
  static LANE = 26;
  static NAMES = 132;
  static MOST_LANES = 12;
  static SHRUNK_GAP = 1200;

  // `on` may have select(operation), move(operation, holder, start) and view(from, to).
  constructor(box, on = {}) {
    Object.assign(this, { box, on, search: "", moved: new Set(), lit: new Set(), rows: [] });
    [this.canvas, this.filler] = ["canvas", "div"].map((tag) => document.createElement(tag));
    this.canvas.style.cssText = "position:sticky;top:0;display:block;touch-action:pan-y";
    box.style.overflow = "hidden auto";
    box.append(this.canvas, this.filler);
    new ResizeObserver(() => this.redraw()).observe(box);
    box.addEventListener("scroll", () => this.redraw());
    this.canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    this.canvas.addEventListener("pointerdown", (event) => this.press(event));
    this.canvas.addEventListener("pointermove", (event) => this.slide(event));
    this.canvas.addEventListener("pointerup", () => this.letGo());
    this.canvas.addEventListener("pointercancel", () => this.endGesture());
  }

  // `by` is machine, resource or order. `shrinks` the times at which no machine is open.
  show(timetable, by, shrinks) {
    const seen = this.timetable && [this.left, this.left + this.span].map((x) => this.momentAt(x));
    Object.assign(this, { timetable, by, shrinks });
    this.makeAxis();
    this.makeRows();
    if (seen) this.look(...seen);
    else this.zoomTo(7 * Timetable.DAY);
  }

  makeAxis() {
    const { holders, end } = this.timetable;
    const spans = holders.filter((x) => x.kind === "machine").flatMap((x) => x.open);
    [this.moments, this.places] = [[0], [0]];
    for (const [opens, closes] of [...spans.sort((x, y) => x[0] - y[0]), [end, end + 1]]) {
      const gap = opens - this.moments.at(-1);
      if (gap > 0) this.extendAxis(opens, this.shrinks ? Math.min(gap, Gantt.SHRUNK_GAP) : gap);
      if (closes > this.moments.at(-1)) this.extendAxis(closes, closes - this.moments.at(-1));
    }
  }

  extendAxis(moment, length) {
    this.moments.push(moment);
    this.places.push(this.places.at(-1) + length);
  }

  static between(from, to, value) {
    let [low, high] = [0, from.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (from[middle] > value) high = middle;
      else low = middle;
    }
    return to[low] + ((value - from[low]) * (to[high] - to[low])) / (from[high] - from[low]);
  }

  placeOf = (moment) => Gantt.between(this.moments, this.places, moment);
  momentAt = (place) => Gantt.between(this.places, this.moments, place);
  x = (moment) => Gantt.NAMES + (this.placeOf(moment) - this.left) * this.scale;
  momentUnder = (x) => this.momentAt(this.left + (x - Gantt.NAMES) / this.scale);

  get scale() {
    return Math.max(1, (this.width || this.box.clientWidth) - Gantt.NAMES) / this.span;
  }

  makeRows() {
    const { holders, operations, ofOrder, end } = this.timetable;
    const bar = (operation, from = operation.setup_at, to = operation.ends_at) =>
      ({ operation, from, to: Math.min(end, (to ?? end) + (operation.holder ? 0 : operation.wait)) });
    const rows = new Map(holders.map((holder) => [holder, { name: holder.name, holder, bars: [] }]));
    const outside = { name: "Outside", bars: [] };
    for (const operation of operations) {
      (rows.get(operation.holder) ?? outside).bars.push(bar(operation));
      for (const [holder, phases] of operation.holds) {
        const from = phases & 1 ? operation.setup_at : operation.starts_at;
        const to = phases & 2 ? operation.ends_at : operation.starts_at;
        if (from !== to) rows.get(holders[holder]).bars.push(bar(operation, from, to));
      }
    }
    this.rows = this.by === "order"
      ? [...ofOrder].map(([name, work]) => ({ name, bars: work.map((each) => bar(each)) }))
      : [...rows.values()].filter((row) => row.holder.kind === this.by);
    const names = new Intl.Collator("en", { numeric: true });
    this.rows.sort((x, y) => names.compare(x.name, y.name));
    if (this.by === "machine" && outside.bars.length) this.rows.push(outside);
    const lines = Map.groupBy(this.timetable.lines, (line) => line.order_id);
    for (const row of this.rows) {
      row.bars = row.bars.filter((each) => each.from != null).sort((x, y) => x.from - y.from);
      row.lines = this.by === "order" ? lines.get(row.name) : [];
    }
    if (this.by === "order") this.rows.sort((x, y) => (x.lines[0].due ?? end) - (y.lines[0].due ?? end));
    this.height = 0;
    for (const row of this.rows) {
      const ends = [];
      for (const each of row.bars) {
        const free = ends.findIndex((moment) => moment <= each.from);
        each.lane = free < 0 ? Math.min(ends.length, Gantt.MOST_LANES - 1) : free;
        ends[each.lane] = each.to;
        Object.assign(each, { row, first: this.placeOf(each.from), last: this.placeOf(each.to) });
      }
      Object.assign(row, { top: this.height, height: Gantt.LANE * (ends.length || 1) + 4 });
      this.height += row.height;
    }
  }

  look(from, to) {
    this.setView(this.placeOf(from), this.placeOf(to) - this.placeOf(from));
  }

  // So many seconds, from the first work in view or from the chosen operation on.
  zoomTo(seconds) {
    const opens = this.moments.length > 2 && this.moments[1] > this.places[1] ? this.moments[1] : 0;
    const from = this.span ? this.momentAt(this.left) : Math.max(this.timetable.data.now, opens);
    const first = Math.min(from, this.timetable.end - seconds);
    const share = this.places.at(-1) / this.timetable.end;
    this.setView(this.placeOf(first) - (this.span ? 0 : 600), Math.max(seconds * share, Math.min(seconds, 14400)));
    if (this.selected) this.reveal(this.selected);
  }

  zoom(factor, share = 0.5) {
    const span = Math.max(1800, this.span * factor);
    this.setView(this.left + (this.span - span) * share, span);
  }

  setView(left, span) {
    this.span = Math.min(Math.max(span, 1800), this.places.at(-1));
    this.left = Math.min(Math.max(left, 0), this.places.at(-1) - this.span);
    this.on.view?.(this.momentAt(this.left), this.momentAt(this.left + this.span));
    this.redraw();
  }

  select(operation) {
    this.selected = operation;
    this.lit = operation ? this.timetable.chain(operation) : this.matches(this.search);
    this.redraw();
  }

  // Lights up what matches, and gives the first of it.
  find(text) {
    this.search = text.trim().toLowerCase();
    this.select(this.selected);
    return [...this.matches(this.search)].sort((x, y) => x.setup_at - y.setup_at)[0];
  }

  matches(text) {
    const names = (x) => [x.work_order, x.item, x.machine, ...x.orders, ...x.lines.map((y) => y.customer)];
    const isMatch = (each) => names(each).some((name) => name?.toLowerCase().includes(text));
    return new Set(text ? this.timetable.operations.filter(isMatch) : []);
  }

  barOf(operation) {
    for (const row of this.rows) {
      const bar = row.bars.find((each) => each.operation === operation);
      if (bar) return bar;
    }
  }

  reveal(operation) {
    const bar = this.barOf(operation);
    if (!bar) return;
    if (bar.last < this.left || bar.first > this.left + 0.95 * this.span) {
      this.setView(bar.first - this.span / 5, this.span);
    }
    this.fit();
    const [y, room] = [this.top(bar), this.box.clientHeight];
    if (y < Gantt.HEAD || y > room - Gantt.LANE) this.box.scrollTop += y - room / 2;
  }

  top = (bar) => Gantt.HEAD + bar.row.top + 4 + bar.lane * Gantt.LANE - this.box.scrollTop;

  under({ offsetX: x, offsetY: y }) {
    const down = y - Gantt.HEAD + this.box.scrollTop;
    const row = y > Gantt.HEAD && this.rows.find((each) => down < each.top + each.height);
    if (!row || x < Gantt.NAMES) return { row };
    const [lane, place] = [Math.floor((down - row.top - 2) / Gantt.LANE), this.placeOf(this.momentUnder(x))];
    const within = (slack) =>
      row.bars.find((bar) => bar.lane === lane && bar.first - slack <= place && place <= bar.last + slack);
    return { row, bar: within(0) ?? within(3 / this.scale) };
  }

  wheel(event) {
    const sideways = event.shiftKey ? event.deltaY || event.deltaX : event.deltaX;
    if (event.ctrlKey || event.metaKey) {
      const share = (event.offsetX - Gantt.NAMES) / (this.span * this.scale);
      this.zoom(Math.exp(event.deltaY / 400), share);
    } else if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY)) {
      this.setView(this.left + sideways / this.scale, this.span);
    } else return;
    event.preventDefault();
  }

  press(event) {
    if (event.button) return;
    const { bar } = this.under(event);
    const moves = this.on.move && this.by !== "resource" && bar?.operation.holder;
    this.gesture = { bar, moves, x: event.offsetX, y: event.offsetY, left: this.left };
    this.canvas.setPointerCapture(event.pointerId);
  }

  slide(event) {
    const { gesture, timetable } = this;
    if (!gesture) {
      const operation = this.under(event).bar?.operation;
      this.canvas.style.cursor = operation ? "pointer" : "grab";
      this.canvas.title = operation ? this.describe(operation) : "";
      return;
    }
    const [dx, dy] = [event.offsetX - gesture.x, event.offsetY - gesture.y];
    gesture.hasMoved ||= Math.hypot(dx, dy) > 5;
    if (!gesture.hasMoved) return;
    if (!gesture.moves) return this.setView(gesture.left - dx / this.scale, this.span);
    const { operation, row } = gesture.bar;
    const over = (this.by === "machine" && this.under(event).row) || row;
    const holder = over.holder ?? operation.holder;
    const runs = operation.starts_at ?? operation.setup_at;
    const wanted = Math.abs(dx) < 4 ? runs : Math.round(this.momentUnder(this.x(runs) + dx) / 300) * 300;
    const start = Math.max(wanted, holder.open[Timetable.spanAfter(holder.open, wanted)]?.[0] ?? 0);
    const isAble = operation.choices.includes(timetable.holders.indexOf(holder));
    gesture.target = { row: over, lane: over === row ? gesture.bar.lane : 0, holder, start, isAble };
    this.redraw();
  }

  letGo() {
    const { bar, target, hasMoved } = this.gesture ?? { hasMoved: true };
    this.endGesture();
    if (target) this.on.move(bar.operation, target.holder, target.start);
    else if (!hasMoved) {
      this.select(bar?.operation);
      this.on.select?.(bar?.operation);
    }
  }

  endGesture() {
    this.gesture = null;
    this.redraw();
  }

  describe(operation) {
    const { when } = this.timetable;
    return `${operation.work_order}, step ${operation.step}: ${operation.item} on ${operation.machine ?? "outside"}\n`
      + `${when(operation.starts_at)} to ${when(operation.ends_at) || "beyond the horizon"}\n`
      + `${operation.orders.slice(0, 5).join(", ")}${operation.late ? " (late)" : ""}`;
  }

  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (this.timetable && this.box.clientWidth) this.draw();
    });
  }

  fit() {
    this.filler.style.height = `${Math.max(0, this.height + Gantt.HEAD - this.box.clientHeight)}px`;
    this.canvas.style.height = `${this.box.clientHeight}px`;
    this.canvas.style.width = "100%";
    this.width = this.box.clientWidth;
  }

  draw() {
    this.fit();
    const { canvas, width } = this;
    const [height, scrolled] = [this.box.clientHeight, this.box.scrollTop];
    [canvas.width, canvas.height] = [width, height].map((size) => size * devicePixelRatio);
    const pen = (this.pen = canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.textBaseline = "middle";
    this.family = getComputedStyle(this.box).fontFamily;
    [this.from, this.to] = [this.momentAt(this.left), this.momentAt(this.left + this.span)];
    const rows = this.rows.filter((row) => row.top + row.height > scrolled && row.top < scrolled + height);
    for (const row of rows) row.y = Gantt.HEAD + row.top - scrolled;
    const { now, frozen_until: frozen } = this.timetable.data;
    this.paint(Gantt.COLOURS.Frozen, now, frozen, 0, height);
    for (const row of rows) this.drawCalendar(row);
    const days = this.days();
    for (const { x } of days) this.rectangle("#d3dae3", Math.round(x), 0, 1, height);
    pen.font = `600 11px ${this.family}`;
    for (const row of rows) this.drawBars(row);
    this.drawChain();
    this.drawTarget();
    this.drawNames(rows, height);
    this.drawHead(days);
    const x = Math.max(this.x(now), now < this.moments[1] && this.left < 1200 ? Gantt.NAMES : -1);
    if (x >= Gantt.NAMES) {
      this.rectangle("#0e8a6a", x, Gantt.HEAD - 18, 2, height);
      this.label("now", x, Gantt.HEAD - 18, "#0e8a6a");
    }
  }

  rectangle(colour, ...box) {
    this.pen.fillStyle = colour;
    this.pen.fillRect(...box);
  }

  paint(colour, from, to, y, height) {
    if (to <= Math.max(from, this.from) || from >= this.to) return;
    const x = this.x(Math.max(from, this.from));
    this.rectangle(colour, x, y, Math.max(this.x(Math.min(to, this.to)) - x - 0.5, 0.8), height);
  }

  text(colour, words, x, y) {
    this.pen.fillStyle = colour;
    this.pen.fillText(words, x, y);
  }

  label(words, x, y, colour) {
    this.pen.font = `600 11px ${this.family}`;
    this.rectangle(colour, x, y, this.pen.measureText(words).width + 10, 18);
    this.text("white", words, x + 5, y + 9.5);
  }

  drawCalendar({ holder, y, height }) {
    const { open = [], down = [] } = holder ?? {};
    for (let at = Timetable.spanAfter(open, this.from); holder && at <= open.length; at++) {
      const closes = open[at - 1]?.[1] ?? 0;
      if (closes > this.to) break;
      this.paint(Gantt.COLOURS.Closed, closes, open[at]?.[0] ?? this.to, y, height);
    }
    for (const [from, to] of down) this.paint(Gantt.COLOURS.Down, from, to, y, height);
    this.rectangle("#e6eaef", 0, y + height - 1, this.width, 1);
  }

  drawBars(row) {
    const { pen, scale } = this;
    const [height, covered] = [Gantt.LANE - 5, []];
    const isFiltered = this.selected || this.search;
    for (const bar of row.bars) {
      if (bar.first > this.left + this.span) break;
      if (bar.last < this.left) continue;
      const { operation, from, to } = bar;
      const [x, right] = [bar.first, bar.last].map((place) => Gantt.NAMES + (place - this.left) * scale);
      const isLit = this.lit.has(operation);
      if (right - covered[bar.lane] < 1 && !isLit) continue;
      covered[bar.lane] = right;
      const y = row.y + 4 + bar.lane * Gantt.LANE;
      const colours = isFiltered && !isLit ? Gantt.DIMMED : Gantt.COLOURS;
      const colour = colours[operation.late ? "Late" : "On time"];
      if (right - x < 3) this.rectangle(colour, x, y, Math.max(1, right - x - 0.4), height);
      else {
        // Over closed time the work pauses, and only a thread joins its pieces.
        const [open, runs] = [operation.holder?.open ?? [[from, to]], operation.starts_at ?? to];
        this.paint(colour, from, to, y + height / 2 - 1, 2);
        let widest = [0, 0];
        for (let at = Timetable.spanAfter(open, Math.max(from, this.from)); open[at]?.[0] < Math.min(to, this.to); at++) {
          const [first, last] = [Math.max(open[at][0], from), Math.min(open[at][1], to)];
          this.paint(colours.Setup, first, Math.min(last, runs), y, height);
          this.paint(colour, Math.max(first, runs), last, y, height);
          const piece = [this.x(Math.max(first, this.from)), this.x(last)];
          if (piece[1] - piece[0] > widest[1] - widest[0]) widest = piece;
        }
        const words = this.by === "order" ? operation.machine ?? "outside" : operation.orders[0] ?? operation.item;
        const room = widest[1] - widest[0] - 7;
        if (room > 20 && pen.measureText(words).width < room) this.text(colours.Text ?? "white", words, widest[0] + 4, y + height / 2 + 0.5);
      }
      if (this.moved.has(operation)) this.rectangle(Gantt.COLOURS.Moved, x, y + height, Math.max(2, right - x), 3);
      if (operation.fixed === "pinned") this.drawPin(this.x(operation.starts_at ?? from), y);
      if (operation === this.selected) {
        Object.assign(pen, { strokeStyle: "#101b28", lineWidth: 2 });
        pen.strokeRect(x - 1, y - 1, right - x + 2, height + 2);
      }
    }
    for (const line of row.lines.filter((each) => each.due != null)) {
      this.rectangle("#101b28", this.x(line.due + Timetable.DAY) - 1, row.y + 2, 2, row.height - 5);
    }
  }

  drawPin(x, y) {
    const { pen } = this;
    pen.beginPath();
    pen.arc(x, y + 1, 4.5, 0, 7);
    Object.assign(pen, { fillStyle: "#ffc83d", strokeStyle: "#101b28", lineWidth: 1.5 });
    pen.fill();
    pen.stroke();
  }

  drawChain() {
    if (!this.selected || this.by !== "machine") return;
    const { pen } = this;
    const bars = this.timetable.steps.get(this.selected.work_order).map((x) => this.barOf(x)).filter(Boolean);
    pen.beginPath();
    for (const [at, next] of bars.slice(1).entries()) {
      const [x, toX] = [this.x(bars[at].to), this.x(next.from)];
      const [y, toY] = [bars[at], next].map((bar) => this.top(bar) + 10);
      pen.moveTo(x, y);
      pen.bezierCurveTo(x + 24, y, toX - 24, toY, toX, toY);
    }
    Object.assign(pen, { strokeStyle: "#101b28", lineWidth: 1.25 });
    pen.stroke();
  }

  drawTarget() {
    const { bar, target } = this.gesture ?? {};
    if (!target) return;
    const [x, y] = [this.x(target.start), this.top(target)];
    const colour = target.isAble ? Gantt.COLOURS.Moved : "#b3261e";
    for (const row of this.rows) {
      const isAble = bar.operation.choices.some((at) => this.timetable.holders[at] === row.holder);
      if (isAble) this.rectangle("#7048c91c", 0, this.top({ row, lane: 0 }) - 4, this.width, row.height);
    }
    const width = Math.max(4, this.x(bar.to) - this.x(bar.operation.starts_at ?? bar.from));
    this.rectangle(`${colour}b0`, x, y, width, Gantt.LANE - 5);
    const words = target.isAble ? this.timetable.when(target.start) : `${target.holder.name} cannot run it`;
    this.label(words, x, y < Gantt.HEAD + 20 ? y + 24 : y - 20, colour);
  }

  drawNames(rows, height) {
    const { pen } = this;
    this.rectangle("white", 0, 0, Gantt.NAMES, height);
    this.rectangle("#d3dae3", Gantt.NAMES - 1, 0, 1, height);
    pen.font = `500 12.5px ${this.family}`;
    for (const row of rows) {
      let name = row.name.slice(0, 40);
      while (pen.measureText(name).width > Gantt.NAMES - 20) name = `${name.slice(0, -2)}…`;
      this.text(row.lines.some(Timetable.isLate) ? "#b5431f" : "#1c2733", name, 12, row.y + 15);
      this.rectangle("#e6eaef", 0, row.y + row.height - 1, Gantt.NAMES, 1);
    }
  }

  // The days in view that have room for a label of their own, or every few of them.
  days() {
    const days = [];
    for (let day = Math.floor(this.from / Timetable.DAY); day * Timetable.DAY < this.to; day++) {
      const [x, next] = [day, day + 1].map((each) => this.x(each * Timetable.DAY));
      const isShrunk = (next - x) / this.scale <= Gantt.SHRUNK_GAP;
      if (!isShrunk) days.push({ moment: day * Timetable.DAY, x: Math.max(x, Gantt.NAMES - 1), next });
    }
    return days;
  }

  drawHead(days) {
    const { pen, timetable } = this;
    this.rectangle("#f7f9fb", 0, 0, this.width, Gantt.HEAD);
    this.rectangle("#d3dae3", 0, Gantt.HEAD - 1, this.width, 1);
    let free = 0;
    pen.font = `600 12px ${this.family}`;
    for (const { moment, x, next } of days) {
      if (x < free || (x < Gantt.NAMES && next - x < 76 && days.length < 12)) continue;
      this.rectangle("#d3dae3", Math.round(x), 0, 1, Gantt.HEAD);
      this.text("#1c2733", timetable.day(moment), x + 6, 14);
      free = x + 82;
    }
    pen.font = `11px ${this.family}`;
    const step = [900, 1800, 3600, 7200, 10800, 21600].find((seconds) => seconds * this.scale > 42);
    free = Gantt.NAMES;
    for (let moment = Math.ceil(this.from / step) * step; moment < this.to; moment += step) {
      const x = this.x(moment);
      if (x < free || this.x(moment + 34 / this.scale) - x < 33) continue;
      this.rectangle("#b9c3cf", Math.round(x), Gantt.HEAD - 6, 1, 5);
      this.text("#5b6875", timetable.clock(moment), x + 3, 33);
      free = x + 40;
    }
  }
}
