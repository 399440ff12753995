// The days and readings of a series, which are asked for as the chart zooms in.

const DAYS_WITHIN = 30;
const READINGS_WITHIN = 1.05;

class Detail {
  // `days` is the first and last month that have any, and `readings` lists those that do.
  constructor({ url, days, readings = [] }, arrived) {
    Object.assign(this, { url, days, readings, arrived, parts: new Map() });
  }

  get fewestMonths() {
    return this.readings.length ? 1 / 30 : this.days ? 0.5 : 6;
  }

  // The last month of a grain, up to where its values are known to reach.
  async end(grain) {
    const last = grain === "days" ? this.days[1] : this.readings.at(-1);
    const { points } = await this.part(grain, grain === "days" ? last - (last % 12) : last).promise;
    return points.at(-1)?.month ?? last + 0.5;
  }

  part(grain, first) {
    const key = `${grain} ${first}`;
    if (!this.parts.has(key)) {
      const part = {};
      part.promise = this.ask(grain, first).then((found) => {
        part.found = found;
        this.arrived();
        return found;
      });
      this.parts.set(key, part);
    }
    return this.parts.get(key);
  }

  async ask(grain, first) {
    const from = `${Math.floor(first / 12)}-${(first % 12) + 1}`;
    const placed = ([month, days, value, kind, note]) => ({ month: placeOf(month, days), time: timeOf(month, days), value, kind, note });
    try {
      const { points, rain = [] } = await (await fetch(`${this.url}&grain=${grain}&from=${from}`)).json();
      return { points: points.map(placed), rain: rain.map(placed) };
    } catch {
      // The months are still shown, and it is asked for again a little later.
      setTimeout(() => this.parts.delete(`${grain} ${first}`), 3000);
      return { points: [], rain: [] };
    }
  }

  // The finest values that suit a view and have arrived; null if those are the months.
  within([first, last]) {
    if (!this.days || last - first > DAYS_WITHIN) return null;
    const [from, to] = [Math.max(Math.round(first), this.days[0]), Math.min(Math.round(last), this.days[1])];
    const years = from > to ? [] : range(Math.floor(from / 12), Math.floor(to / 12));
    const logged = last - first > READINGS_WITHIN ? [] : this.readings.filter((month) => month >= from && month <= to);
    const days = years.map((year) => this.part("days", 12 * year).found);
    const readings = logged.map((month) => this.part("readings", month).found);
    const shown = (parts, name) =>
      parts.includes(undefined) ? [] : parts.flatMap((part) => part[name]).filter(({ month }) => month > first - 0.04 && month < last + 0.04);
    const rain = shown(days, "rain");
    for (const [grain, parts] of [["readings", readings], ["days", days]]) {
      const points = shown(parts, "points");
      if (points.length) return { grain, points, rain };
    }
    return null;
  }
}

