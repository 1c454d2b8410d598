// The timetable: a lane for each crew's day and under it one for each drone, a page at a time.

const PAGE_BARS = 3000;
const MANY_LANES = 24;
const BAR_NAMES = { flight: "Flight", swap: "Battery swap", drive: "Drive", setup: "Set-up", stay: "At a stop" };

class Timeline {
  constructor(host, { timeline, flights }, onPick) {
    Object.assign(this, timeline, { flights, onPick, shown: 0, level: 0, bars: new Map() });
    this.box = element("div", { className: "lanes" });
    this.pane = element("div", { className: "scroll", tabIndex: 0, ariaLabel: "Timeline" }, this.box);
    this.axis = element("div", { className: "track" });
    this.rules = element("div", { className: "track rules" });
    this.more = element("button", { className: "chip", onclick: () => this.extend() });
    this.box.append(element("div", { className: "lane axis" }, element("span"), this.axis), this.rules, this.more);
    this.box.classList.toggle("dense", this.lanes.length > MANY_LANES);
    this.box.style.setProperty("--longest", this.lanes.reduce((most, { name }) => Math.max(most, name.length), 0));
    this.laneOf = new Map(this.lanes.flatMap(({ bars }, lane) => bars.filter(([kind]) => kind === "flight").map((bar) => [flights[bar[3]], lane])));
    const used = new Set(this.lanes.flatMap(({ bars }) => bars.filter(([, start, end]) => end > start).map(([kind]) => kind)));
    const keys = Object.entries(BAR_NAMES).filter(([kind]) => used.has(kind));
    this.buttons = [["out", "\u2212", -1], ["in", "+", 1]].map(([way, sign, step]) => element("button", {
      className: "chip", ariaLabel: `Zoom the timetable ${way}`, hidden: this.levels.length < 2, onclick: () => this.zoom(this.level + step),
    }, sign));
    const legend = keyList(keys.map(([kind, name]) => [`bar-${kind}`, name]));
    const heading = element("div", { className: "heading" }, element("h2", {}, "Timetable"), element("p", {}, this.finish), legend, element("div", {}, ...this.buttons));
    fill(host, "timeline", heading, this.pane);
    this.extend();
    this.zoom(0);
  }

  share(minutes) {
    return `${100 * minutes / this.span}%`;
  }

  zoom(level) {
    const { pane, box } = this, { zoom, ticks } = this.levels[level];
    const middle = (pane.scrollLeft + pane.clientWidth / 2) / pane.scrollWidth;
    this.level = level;
    box.style.setProperty("--zoom", zoom);
    this.axis.replaceChildren(...ticks.map(([minute, words]) => element("time", { style: `left:${this.share(minute)}` }, words)));
    this.rules.replaceChildren(...ticks.map(([minute]) => element("i", { style: `left:${this.share(minute)}` })));
    pane.scrollLeft = level ? middle * pane.scrollWidth - pane.clientWidth / 2 : 0;
    this.buttons[0].disabled = !level;
    this.buttons[1].disabled = level === this.levels.length - 1;
  }

  // A lane costs about as much as a few bars.
  extend() {
    for (let room = PAGE_BARS; this.shown < this.lanes.length && room > 0; this.shown++) {
      this.more.before(this.lane(this.lanes[this.shown]));
      room -= 4 + this.lanes[this.shown].bars.length;
    }
    const left = this.lanes.length - this.shown;
    Object.assign(this.more, { hidden: !left, textContent: `Show more (${left.toLocaleString("en")} lanes left)` });
  }

  lane({ name, ends, bars }) {
    const track = element("div", { className: "track" }, ...bars.filter(([kind, start, end]) => end > start || kind === "flight").map((bar) => this.bar(bar)));
    if (ends) track.append(element("time", { style: `left:${this.share(ends[0])}`, title: "The day ends" }, ends[1]));
    return element("div", { className: ends ? "lane day" : "lane" }, element("span", { title: name }, name), track);
  }

  bar([kind, start, end, about]) {
    const look = { className: `bar bar-${kind}`, style: `left:${this.share(start)};width:${this.share(end - start)}` };
    if (kind !== "flight") return element("div", { ...look, title: about }, kind === "stay" ? about.slice(0, about.lastIndexOf("\n")) : "");
    const flight = this.flights[about], title = `Flight ${flight.number}, ${flight.when}`;
    const bar = element("div", { ...look, title, onclick: () => this.onPick(flight) }, element("b", {}, flight.number));
    bar.style.setProperty("--colour", flight.colour);
    this.bars.set(flight, bar);
    return bar;
  }

  mark(flight) {
    const { pane } = this, lane = this.laneOf.get(flight);
    this.current?.removeAttribute("aria-current");
    // A flight picked on the map may lie pages ahead; one more page is all that is laid out for it.
    if (lane >= this.shown) this.extend();
    this.current = this.bars.get(flight);
    if (!this.current) return;
    this.current.setAttribute("aria-current", true);
    const at = this.current.getBoundingClientRect(), seen = pane.getBoundingClientRect();
    if (at.top < seen.top + 24 || at.bottom > seen.bottom) pane.scrollTop += at.top - seen.top - seen.height / 2;
    if (at.right < seen.left + this.axis.offsetLeft || at.left > seen.right) pane.scrollLeft += at.left - seen.left - seen.width / 2;
  }
}
