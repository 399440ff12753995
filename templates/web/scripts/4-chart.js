// A chart that reads out each value and, on a station's page, zooms by mouse, touch and keyboard.

// A flagged low flow would lie on the axis, where nobody could judge it.
function tooLowToSee({ byMonth, marked, signed, usual }) {
  const value = byMonth.get(marked?.[0])?.value;
  return !signed && value > 0 && value < Math.max(...Object.values(usual).flat()) / 30;
}

class Chart {
  constructor(figure) {
    const data = JSON.parse(figure.querySelector("script").textContent);
    data.points = data.points.map(([month, value, kind, note, lower, upper]) => ({ month, value, kind, note, lower, upper }));
    data.byMonth = new Map(data.points.map((point) => [point.month, point]));
    data.rain = data.rain.map(([month, value]) => ({ month, value }));
    this.detail = new Detail(data.detail, () => this.refresh());
    const months = [...data.byMonth.keys(), ...data.fan.map(([month]) => month), ...(data.marked ?? data.detail.days ?? [])];
    Object.assign(this, { figure, data, plot: figure.querySelector(".plot"), logarithmic: tooLowToSee(data) });
    this.last = Math.max(...months) + 0.8;
    this.first = Math.min(Math.min(...months) - 0.8, this.last - this.detail.fewestMonths);
    this.zooms = figure.classList.contains("zooms");
    this.cursor = data.marked?.[0] ?? data.points.at(-1)?.month ?? this.last;
    this.showLast(!this.zooms ? Infinity : this.plot.clientWidth < 600 ? 36 : 120);
    this.point(this.cursor);
    new ResizeObserver(() => this.draw()).observe(this.plot);
    this.plot.addEventListener("keydown", (event) => this.press(event));
    for (const type of ["pointerdown", "pointermove"]) {
      this.plot.addEventListener(type, (event) => this.point(this.monthAt(event.clientX)));
    }
    if (this.zooms) [followButtons, followWheel, followFingers].forEach((follow) => follow(this));
  }

  get length() {
    return this.view[1] - this.view[0];
  }

  show(first, length) {
    length = clamp(length, this.detail.fewestMonths, this.last - this.first);
    first = clamp(first, this.first, this.last - length);
    this.view = [first, first + length];
    this.draw();
  }

  showLast(length) {
    this.show(this.last, length);
  }

  // Up to the last day or reading, and not to the forecast's end.
  async showLastOf(grain, length) {
    const end = await this.detail.end(grain);
    this.show(end - 0.98 * length, length);
    this.point(end);
  }

  refresh() {
    this.draw();
    this.point(this.cursor);
  }

  // `about` stays where it is on the screen.
  zoom(factor, about) {
    const length = clamp(this.length * factor, this.detail.fewestMonths, this.last - this.first);
    this.show(about - ((about - this.view[0]) * length) / this.length, length);
  }

  zoomAtCursor(factor) {
    this.zoom(factor, clamp(this.cursor, ...this.view));
  }

  monthAt(clientX) {
    return this.view[0] + (clientX - this.plot.getBoundingClientRect().left - MARGIN.left) / this.frame.step;
  }

  draw() {
    const { clientWidth, clientHeight } = this.plot;
    this.frame = frameFor(this.data, this.detail.within(this.view), this.view, Math.max(clientWidth, 100), clientHeight, this.logarithmic);
    this.plot.replaceChildren(picture(this.data, this.frame));
    this.plot.dataset.view = this.view.map(Math.round).join(" ");
    this.plot.dataset.grain = this.frame.grain;
    this.figure.querySelector(".grain")?.replaceChildren(this.data.words[this.frame.grain]);
    this.drawCursor();
    for (const button of this.figure.querySelectorAll("[data-months]")) {
      const months = Number(button.dataset.months) || this.last - this.first;
      button.setAttribute("aria-pressed", Math.abs(months - this.length) < 0.01);
    }
  }

  drawCursor() {
    const line = `M${this.frame.x(this.cursor)} ${MARGIN.top}v${this.frame.down}`;
    this.plot.querySelector(".cursor").setAttribute("d", line);
  }

  // The day or reading nearest a place; none where a month of the forecast is nearer.
  nearest(month) {
    const { grain, points } = this.frame;
    if (grain === "months" || (month > points.at(-1).month + 0.5 && this.length > 2)) return null;
    return points.reduce((best, each) => (Math.abs(each.month - month) < Math.abs(best.month - month) ? each : best));
  }

  point(month) {
    const [fine, when] = [this.nearest(month), document.createElement("b")];
    const [first, last] = this.length > 1 ? [Math.ceil(this.view[0]), Math.floor(this.view[1])] : this.view.map(Math.round);
    this.cursor = fine?.month ?? clamp(Math.round(month), first, last);
    when.textContent = fine ? WHEN[this.frame.grain].format(fine.time) : monthAndYear.format(dateOf(this.cursor));
    const words = fine ? pointInWords(this.data, this.frame, fine) : monthInWords(this.data, this.cursor);
    this.figure.querySelector(".readout").replaceChildren(when, ` · ${words}`);
    this.drawCursor();
  }

  // Move the cursor, and the view with it if need be.
  reach(month) {
    const margin = Math.min(0.5, this.length / 20);
    this.show(clamp(this.view[0], month + margin - this.length, month - margin), this.length);
    this.point(month);
  }

  // So many values on from the cursor. Past the last day or reading in view, it is a day further.
  beside(count) {
    const { points } = this.frame;
    const at = points.indexOf(this.nearest(this.cursor));
    if (at < 0) return this.cursor + count;
    return points[at + count]?.month ?? this.cursor + count * (this.length > 2 ? 1 : 1 / 30);
  }

  press(event) {
    const step = event.shiftKey ? 12 : 1;
    const moves = {
      ArrowLeft: () => this.reach(this.beside(-step)),
      ArrowRight: () => this.reach(this.beside(step)),
      Home: () => this.reach(this.first),
      End: () => this.reach(this.last),
    };
    const zooms = {
      PageUp: () => this.reach(this.cursor - this.length),
      PageDown: () => this.reach(this.cursor + this.length),
      "+": () => this.zoomAtCursor(0.5),
      "=": () => this.zoomAtCursor(0.5),
      "-": () => this.zoomAtCursor(2),
      0: () => this.showLast(Infinity),
    };
    const act = moves[event.key] ?? (this.zooms && zooms[event.key]);
    if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
  }
}

function followButtons(chart) {
  chart.figure.querySelector(".chart-tools").addEventListener("click", ({ target }) => {
    const { months, grain, zoom, log } = target.dataset;
    if (grain) chart.showLastOf(grain, Number(months));
    else if (months) chart.showLast(Number(months) || Infinity);
    if (zoom) chart.zoomAtCursor(Number(zoom));
    if (log === undefined) return;
    chart.logarithmic = target.checked;
    chart.draw();
  });
}

function followWheel(chart) {
  // Someone who is scrolling down the page should pass over the chart, not be caught by it.
  let scrolledAt = -Infinity;
  addEventListener("scroll", (event) => (scrolledAt = event.timeStamp), { passive: true });
  chart.plot.addEventListener("wheel", (event) => {
    if (event.timeStamp - scrolledAt < 400 && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaMode ? 30 : 1;
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      chart.show(chart.view[0] + (event.deltaX * pixels) / chart.frame.step, chart.length);
    } else {
      chart.zoom(Math.exp(event.deltaY * pixels * (event.ctrlKey ? 0.01 : 0.003)), chart.monthAt(event.clientX));
    }
  }, { passive: false });
}

// One finger, or the mouse, drags. A second finger pinches.
function followFingers(chart) {
  const { plot } = chart;
  const held = new Map();
  plot.addEventListener("pointerdown", (event) => {
    held.set(event.pointerId, event.clientX);
    plot.setPointerCapture(event.pointerId);
  });
  plot.addEventListener("pointermove", ({ pointerId, clientX }) => {
    if (!held.has(pointerId)) return;
    const before = held.get(pointerId);
    const [, other] = [...held].find(([id]) => id !== pointerId) ?? [];
    held.set(pointerId, clientX);
    if (other === undefined) {
      chart.show(chart.view[0] - (clientX - before) / chart.frame.step, chart.length);
    } else {
      const apart = (x) => Math.max(Math.abs(x - other), 20);
      chart.zoom(apart(before) / apart(clientX), chart.monthAt(other));
    }
  });
  for (const type of ["pointerup", "pointercancel"]) {
    plot.addEventListener(type, (event) => held.delete(event.pointerId));
  }
  plot.addEventListener("dblclick", () => chart.showLast(Infinity));
}

for (const figure of document.querySelectorAll("figure.chart")) new Chart(figure);

