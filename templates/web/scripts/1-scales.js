// The files of this folder are served joined, in order, as one module.
// A month is a count from January of year 0, and reaches half a step to either side of it.
// Days and readings lie at the fractions between. A view is a span, [first, last].

const LANGUAGE = document.documentElement.lang;
const significant = new Intl.NumberFormat(LANGUAGE, { maximumSignificantDigits: 4 });
const whole = new Intl.NumberFormat(LANGUAGE, { maximumFractionDigits: 0 });
const monthAndYear = new Intl.DateTimeFormat(LANGUAGE, { month: "short", year: "numeric" });
const monthAlone = new Intl.DateTimeFormat(LANGUAGE, { month: "short" });
// Clocks are those of the files, so they are held as if in UTC.
const formatOf = (options) => new Intl.DateTimeFormat(LANGUAGE, { timeZone: "UTC", ...options });
const dayAndMonth = formatOf({ day: "numeric", month: "short" });
const timeAlone = formatOf({ hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
const WHEN = {
  days: formatOf({ dateStyle: "medium" }),
  readings: formatOf({ dateStyle: "medium", timeStyle: "short", hourCycle: "h23" }),
};

const numberText = (value) => (Math.abs(value) >= 1000 ? whole : significant).format(value);
const dateOf = (month) => new Date(Math.floor(month / 12), month % 12, 15);
const daysIn = (month) => new Date(Date.UTC(Math.floor(month / 12), (month % 12) + 1, 0)).getUTCDate();
const placeOf = (month, days) => month - 0.5 + days / daysIn(month);
const timeOf = (month, days) => Date.UTC(Math.floor(month / 12), month % 12) + Math.round(days * 1440) * 60_000;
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

function dayTicks([first, last], width) {
  const step = [1 / 8, 1 / 4, 1 / 2, 1, 2, 5, 10, 15].find((days) => (days / 30 / (last - first)) * width >= 62);
  const ticks = (month) =>
    range(0, daysIn(month) - Math.max(step * 0.6, 0.01), step).map((days) => ({
      month: placeOf(month, days),
      text: (days % 1 ? timeAlone : dayAndMonth).format(timeOf(month, days)),
    }));
  const months = step ? range(Math.round(first), Math.round(last)) : [];
  return months.flatMap(ticks).filter(({ month }) => month >= first && month <= last);
}

// A month's tick is at its middle, or so much `earlier`: among days, at its start.
function timeTicks([first, last], width, earlier) {
  const days = dayTicks([first, last], width);
  if (days.length) return days;
  const steps = [1, 3, 6, 12, 24, 60, 120, 240, 600];
  const step = steps.find((months) => (months / (last - first)) * width >= 46) ?? 1200;
  return range(Math.ceil((first + earlier) / step) * step, last + earlier, step).map((month) => ({
    month: month - earlier,
    text: month % 12 ? monthAlone.format(dateOf(month)) : String(month / 12),
  }));
}

