// The files of this folder are served joined, in order, as one module.
// A month is a count from January of year 0, and a view is the span [first, last] of them.

const LANGUAGE = document.documentElement.lang;
const significant = new Intl.NumberFormat(LANGUAGE, { maximumSignificantDigits: 4 });
const whole = new Intl.NumberFormat(LANGUAGE, { maximumFractionDigits: 0 });
const monthAndYear = new Intl.DateTimeFormat(LANGUAGE, { month: "short", year: "numeric" });
const monthAlone = new Intl.DateTimeFormat(LANGUAGE, { month: "short" });

const numberText = (value) => (Math.abs(value) >= 1000 ? whole : significant).format(value);
const dateOf = (month) => new Date(Math.floor(month / 12), month % 12, 15);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const range = (first, last, step = 1) =>
  Array.from({ length: Math.floor((last - first) / step + 1e-9) + 1 }, (_, n) => first + n * step);

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

// Each scale gives its ticks, and the share of the axis at which a value lies.
function linearScale(values, signed) {
  const low = signed && values.length ? Math.min(...values) : 0;
  const high = Math.max(...values, low);
  const step = roundStep((high - low || Math.abs(high) || 1) / 6);
  const bottom = Math.floor(low / step) * step;
  const top = Math.max(Math.ceil(high / step) * step, bottom + step);
  return { ticks: range(bottom, top, step), share: (value) => (value - bottom) / (top - bottom) };
}

function logScale(values) {
  const logs = values.filter((value) => value > 0).map(Math.log10);
  if (!logs.length) return linearScale(values, false);
  const [bottom, top] = [Math.min(...logs) - 0.15, Math.max(...logs) + 0.15];
  const factors = top - bottom > 3 ? [1] : top - bottom > 0.8 ? [1, 2, 5] : range(1, 9);
  const share = (value) => (value > 0 ? (Math.log10(value) - bottom) / (top - bottom) : -1);
  const ticks = range(Math.floor(bottom), Math.ceil(top))
    .flatMap((power) => factors.map((factor) => factor * 10 ** power))
    .filter((tick) => share(tick) >= 0 && share(tick) <= 1);
  return { ticks, share };
}

function monthTicks([first, last], width) {
  const steps = [1, 3, 6, 12, 24, 60, 120, 240, 600];
  const step = steps.find((months) => (months / (last - first)) * width >= 46) ?? 1200;
  return range(Math.ceil(first / step) * step, last, step).map((month) => ({
    month,
    text: month % 12 ? monthAlone.format(dateOf(month)) : String(month / 12),
  }));
}

