// Drawing one view of a series as SVG.

const MARGIN = { left: 50, right: 10, top: 10, bottom: 24 };

function shape(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

const path = (kind, d) => shape("path", { class: kind, d });

// `fine` has the days or readings to draw in place of the months, if any.
function frameFor(data, fine, view, width, height, logarithmic) {
  const inView = (month) => month > view[0] - 1 && month < view[1] + 1;
  const points = fine?.points ?? data.points.filter((point) => inView(point.month));
  const rain = fine?.rain ?? data.rain.filter((each) => inView(each.month));
  const usable = points.filter((point) => point.kind !== "bad").map((point) => point.value);
  // Of rain, a month's figures mean nothing beside a day's, nor a day's beside a month's.
  const monthly = !fine || (!data.total && fine.grain === "days");
  const limits = [
    ...(fine && data.total ? [] : data.thresholds.map((value) => [value, ""])),
    ...(!fine && data.total ? [] : data.levels),
  ];
  const fan = data.fan.filter(([month]) => inView(month)).flatMap((row) => row.slice(1));
  const usual = range(Math.round(view[0]), Math.round(view[1])).slice(0, 12).flatMap((month) => data.usual[(month % 12) + 1] ?? []);
  const values = [...usable, ...(monthly ? [...fan, ...usual, ...limits.map(([value]) => value)] : [])];
  // A bad value may be absurd. One far off the scale is drawn at its edge.
  const reach = 2 * Math.max(...values.map(Math.abs), 0) || Infinity;
  values.push(...points.map((point) => point.value).filter((value) => Math.abs(value) <= reach));
  // Room for the rain, which hangs from the top.
  if (rain.length && !logarithmic && !data.signed) values.push(1.25 * Math.max(...values));
  const scale = logarithmic ? logScale(values) : linearScale(values, data.signed);
  const [across, down] = [width - MARGIN.left - (data.rain.length ? 44 : MARGIN.right), height - MARGIN.top - MARGIN.bottom];
  const x = (month) => +(MARGIN.left + ((month - view[0]) / (view[1] - view[0])) * across).toFixed(1);
  const y = (value) => +(MARGIN.top + (1 - clamp(scale.share(value), 0, 1)) * down).toFixed(1);
  const step = across / (view[1] - view[0]);
  return { view, grain: fine?.grain ?? "months", monthly, points, rain, limits, scale, x, y, width, height, across, down, step };
}

function axes({ view, grain, scale, x, y, across, down, height }) {
  const label = (text, attributes) => shape("text", attributes, text);
  return [
    ...scale.ticks.flatMap((tick) => [
      path("rule", `M${MARGIN.left} ${y(tick)}h${across}`),
      label(numberText(tick), { x: MARGIN.left - 7, y: y(tick) + 4, "text-anchor": "end" }),
    ]),
    ...timeTicks(view, across, grain === "months" ? 0 : 0.5).flatMap(({ month, text }) => [
      path("rule", `M${x(month)} ${MARGIN.top}v${down + 4}`),
      label(text, { x: x(month), y: height - 6, "text-anchor": "middle" }),
    ]),
  ];
}

function band(kind, rows, { x, y }) {
  const upper = rows.map(([month, , high]) => `${x(month)} ${y(high)}`);
  const lower = rows.map(([month, low]) => `${x(month)} ${y(low)}`).reverse();
  return path(kind, rows.length ? `M${[...upper, ...lower].join("L")}Z` : "");
}

function usualBand(data, frame) {
  const months = range(Math.floor(frame.view[0]), Math.ceil(frame.view[1]));
  const known = frame.step > 1.5 ? months.filter((month) => data.usual[(month % 12) + 1]) : [];
  return band("usual", known.map((month) => [month, ...data.usual[(month % 12) + 1]]), frame);
}

function fanShapes(data, frame) {
  if (!data.fan.length) return [];
  const origin = frame.grain === "months" && data.byMonth.get(data.fan[0][0] - 1);
  const start = origin && origin.kind !== "bad" ? [[origin.month, ...Array(7).fill(origin.value)]] : [];
  const rows = [...start, ...data.fan];
  const ranges = [1, 2, 3].map((n) => band("fan", rows.map((row) => [row[0], row[n], row[8 - n]]), frame));
  const median = rows.map((row) => `${frame.x(row[0])} ${frame.y(row[4])}`);
  return [...ranges, path("median", `M${median.join("L")}`)];
}

// A solid line joins observations, a dotted one reaches fills, and neither crosses a gap.
function lines(data, { points, x, y, step }) {
  const pieces = { observed: "", bridge: "" };
  for (const point of points.filter(({ kind }) => kind !== "bad")) {
    const before = data.byMonth.get(point.month - 1);
    const from = before && before.kind !== "bad" ? before : point;
    const kind = [from.kind, point.kind].includes("filled") ? "bridge" : "observed";
    pieces[kind] += `M${x(from.month)} ${y(from.value)}L${x(point.month)} ${y(point.value)}`;
  }
  return [path(step < 3 ? "observed dense" : "observed", pieces.observed), path("bridge", pieces.bridge)];
}

const usualInterval = (points) =>
  points.slice(1).map((point, at) => point.month - points[at].month).sort((a, b) => a - b)[Math.floor(points.length * 0.75) - 1] ?? 1 / 30;

// Days or readings: bars for amounts, or else a line that breaks where some are missing.
function fineLine(data, { points, x, y, step }) {
  const [usable, interval] = [points.filter(({ kind }) => kind !== "bad"), usualInterval(points)];
  if (data.total) {
    const bars = path("amounts", usable.map(({ month, value }) => `M${x(month)} ${y(0)}V${y(value)}`).join(""));
    bars.setAttribute("stroke-width", Math.max(0.7 * step * interval, 1));
    return bars;
  }
  const pieces = usable.map(({ month, value }, at) => {
    const joined = at && month - usable[at - 1].month < 1.6 * interval;
    return `${joined ? "L" : "M"}${x(month)} ${y(value)}${joined ? "" : "h0"}`;
  });
  return path("observed", pieces.join(""));
}

function rainBars({ rain, grain, x, down, step }) {
  const most = Math.max(...rain.map(({ value }) => value), 1);
  const bars = path("rain", rain.map(({ month, value }) => `M${x(month)} ${MARGIN.top}v${(down / 4) * (value / most)}`).join(""));
  bars.setAttribute("stroke-width", Math.max((grain === "months" ? 0.7 : 0.024) * step, 0.8));
  return bars;
}

function rainAxis({ rain, across, down }) {
  const most = Math.max(...rain.map(({ value }) => value), 1);
  const label = (text, y) => shape("text", { x: MARGIN.left + across + 5, y: MARGIN.top + y }, text);
  return rain.length ? [label("0 mm", 5), label(whole.format(most), down / 4 + 4)] : [];
}

function limitLines({ limits, scale, y, across }) {
  return limits.filter(([value]) => Math.abs(scale.share(value) - 0.5) <= 0.5).flatMap(([value, name], at) => [
    path("threshold", `M${MARGIN.left} ${y(value)}h${across}`),
    shape("text", { class: "level", x: MARGIN.left + 5 + (at % 3) * 90, y: y(value) - 4 }, name),
  ]);
}

function marks({ points, grain, x, y, step: monthStep }) {
  const step = grain === "months" ? monthStep : monthStep * usualInterval(points);
  return points.flatMap(({ month, value, kind, lower, upper }) => {
    const [cx, cy, r] = [x(month), y(value), step < 3 ? 2.2 : 3.2];
    if (kind === "bad") return path(kind, `M${cx - r} ${cy - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`);
    if (kind === "suspect") return path(kind, `M${cx} ${cy - 6}l6 6l-6 6l-6 -6z`);
    if (kind === "good") return step < 9 ? [] : shape("circle", { class: kind, cx, cy, r: 2.2 });
    const whisker = step < 3 ? [] : [path(kind, `M${cx} ${y(lower ?? value)}V${y(upper ?? value)}`)];
    return [...whisker, shape("circle", { class: kind, cx, cy, r })];
  });
}

function picture(data, frame) {
  const { x, y, across, down, height } = frame;
  const [from, to] = data.marked ? [x(data.marked[0] - 0.5), x(data.marked[1] + 0.5)] : [0, 0];
  // An inner <svg> clips what it holds.
  const box = { x: MARGIN.left, width: across, height, viewBox: `${MARGIN.left} 0 ${across} ${height}` };
  const plotted = [
    path("marked", `M${from} ${MARGIN.top}H${to}v${down}H${from}z`),
    ...(frame.monthly ? [usualBand(data, frame), ...fanShapes(data, frame)] : []),
    rainBars(frame),
    ...(frame.grain === "months" ? lines(data, frame) : [fineLine(data, frame)]),
    ...limitLines(frame),
    ...marks(frame),
    path("cursor", ""),
  ];
  return shape("svg", { "aria-hidden": true }, ...axes(frame), ...rainAxis(frame), shape("svg", box, ...plotted));
}

const rainInWords = ({ words }, rain) => rain && `${words.rain} ${numberText(rain.value)} mm`;

function pointInWords(data, { rain }, point) {
  const sameDay = rain.find(({ time }) => Math.floor(time / 864e5) === Math.floor(point.time / 864e5));
  const parts = [`${numberText(point.value)} ${data.unit}`, data.words[point.kind], point.note, rainInWords(data, sameDay)];
  return parts.filter(Boolean).join(" · ");
}

function monthInWords(data, month) {
  const { words, unit } = data;
  const span = (low, high) => `${numberText(low)} – ${numberText(high)}`;
  const [point, usual] = [data.byMonth.get(month), data.usual[(month % 12) + 1]];
  const forecast = data.fan.find((row) => row[0] === month);
  return [
    point && `${numberText(point.value)} ${unit}`,
    point && words[point.kind],
    point?.lower != null ? span(point.lower, point.upper) : point?.note,
    forecast && `${words.median} ${numberText(forecast[4])} ${unit}`,
    forecast && `${words.range.toLowerCase()}: ${span(forecast[2], forecast[6])}`,
    !point && !forecast && words.gap,
    usual && `${words.usual}: ${span(...usual)}`,
    rainInWords(data, data.rain.find((each) => each.month === month)),
  ].filter(Boolean).join(" · ");
}

