// The map's behaviour: drag, wheel, pinch, keys, hover and click.

const MANY_MARKS = 3000;
const SETTLE_MS = 120;

class PlanMap {
  constructor(plan, onPick) {
    Object.assign(this, { plan, onPick, selected: null, moved: false, pointers: new Map() });
    this.box = document.getElementById("map");
    this.canvas = this.box.querySelector("canvas");
    this.tip = document.getElementById("tip");
    this.ring = document.getElementById("ring");
    this.view = new View(plan.view, plan.mercator);
    this.painter = new (plan.ground ? GroundPainter : Painter)(this.canvas, this.view, plan, () => this.repaint());
    this.heavy = plan.sites.id.length + (plan.flights.length + (plan.ground?.features.length ?? 0)) * 10 > MANY_MARKS;
    new ResizeObserver(() => this.resize()).observe(this.box);
    this.listen();
  }

  resize() {
    const { box, canvas, view } = this;
    if (!box.clientWidth || !box.clientHeight) return;
    [view.width, view.height] = [box.clientWidth, box.clientHeight];
    if (!this.moved) view.fit(view.home);
    canvas.width = Math.round(view.width * devicePixelRatio);
    canvas.height = Math.round(view.height * devicePixelRatio);
    this.painter.pen.scale(canvas.width / view.width, canvas.height / view.height);
    this.paint();
  }

  paint() {
    const { view } = this, bar = view.scaleBar(), scale = document.getElementById("scale");
    this.painter.paint(this.selected);
    this.painted = { x: view.x, y: view.y, scale: view.scale };
    this.canvas.style.transform = "";
    scale.style.width = `${bar.pixels}px`;
    scale.textContent = bar.label;
  }

  repaint() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.paint());
  }

  // A crowded map follows the hand as a picture, and is painted afresh when the hand rests.
  change(move) {
    const { view, painted } = this;
    move(view);
    this.moved = true;
    this.show(null);
    if (!this.heavy || !painted) return this.repaint();
    const right = view.screenX(painted.x) - view.width / 2, down = view.screenY(painted.y) - view.height / 2;
    this.canvas.style.transform = `translate(${right}px, ${down}px) scale(${view.scale / painted.scale})`;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.repaint(), SETTLE_MS);
  }

  fit() {
    this.change((view) => view.fit(view.home));
    this.moved = false;
  }

  select(flight) {
    this.selected = flight;
    this.repaint();
  }

  zoomTo({ path }) {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    path.forEach((value, k) => {
      box[k % 2] = Math.min(box[k % 2], value);
      box[2 + k % 2] = Math.max(box[2 + k % 2], value);
    });
    this.change((view) => view.fit(box, 0.8));
  }

  shows({ path }) {
    return path.every((x, k) => k % 2 || this.view.shows(x, path[k + 1]));
  }

  goTo(site) {
    const details = siteDetails(this.plan, site);
    this.change((view) => {
      [view.x, view.y] = details.at;
      view.scale = Math.max(view.scale, view.scaleFor(view.home) * 2);
    });
    this.show(details);
    this.box.scrollIntoView({ block: "nearest" });
  }

  show(details, left, top) {
    const { tip, ring, view } = this;
    tip.hidden = !details;
    ring.hidden = !details?.at;
    this.canvas.style.cursor = details?.flights?.length ? "pointer" : "";
    if (!details) return;
    if (details.at) {
      [left, top] = [view.screenX(details.at[0]), view.screenY(details.at[1])];
      Object.assign(ring.style, { left: `${left}px`, top: `${top}px` });
    }
    const facts = details.facts.flatMap(([name, fact]) => [element("dt", {}, name), element("dd", {}, fact)]);
    tip.replaceChildren(element("b", {}, details.title), element("dl", {}, ...facts));
    const beside = (at, size, room) => Math.max(at + 18 + size > room ? at - 18 - size : at + 18, 4);
    tip.style.left = `${beside(left, tip.offsetWidth, view.width)}px`;
    tip.style.top = `${beside(top, tip.offsetHeight, view.height)}px`;
  }

  place(event) {
    const { left, top } = this.box.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  point(event) {
    const { view } = this, [left, top] = this.place(event);
    const reach = (event.pointerType === "touch" ? 20 : 10) / view.scale;
    const details = detailsAt(this.plan, view.mapX(left), view.mapY(top), reach);
    this.show(details, left, top);
    return details;
  }

  drag(event) {
    const now = this.place(event), before = this.pointers.get(event.pointerId);
    const other = [...this.pointers.values()].find((each) => each !== before);
    const [right, down] = [now[0] - before[0], now[1] - before[1]];
    if (!this.dragged && Math.hypot(right, down) < 5) return;
    this.dragged = true;
    this.pointers.set(event.pointerId, now);
    this.change((view) => {
      if (!other) return view.pan(right, down);
      const span = ([left, top]) => Math.hypot(left - other[0], top - other[1]) || 1;
      view.pan(right / 2, down / 2);
      view.zoom(span(now) / span(before), (now[0] + other[0]) / 2, (now[1] + other[1]) / 2);
    });
  }

  listen() {
    const { canvas, pointers } = this;
    const on = (name, handler) => canvas.addEventListener(name, handler, { passive: false });
    on("pointerdown", (event) => {
      if (event.button) return;
      canvas.setPointerCapture(event.pointerId);
      this.dragged = pointers.size > 0;
      pointers.set(event.pointerId, this.place(event));
    });
    on("pointermove", (event) => (pointers.has(event.pointerId) ? this.drag(event) : this.point(event)));
    on("pointerup", (event) => {
      if (!pointers.delete(event.pointerId) || this.dragged) return;
      // Each click on a site with backups moves on to its next flight.
      const flights = this.point(event)?.flights ?? [];
      this.onPick(flights[(flights.indexOf(this.selected) + 1) % flights.length] ?? null);
    });
    on("pointercancel", (event) => pointers.delete(event.pointerId));
    on("pointerleave", (event) => event.pointerType === "touch" || this.show(null));
    on("dblclick", (event) => this.change((view) => view.zoom(2, ...this.place(event))));
    on("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
      this.change((view) => view.zoom(2 ** (-Math.min(Math.max(pixels, -300), 300) / 300), ...this.place(event)));
    });
    on("keydown", (event) => {
      const shift = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey || !(shift || factor)) return;
      event.preventDefault();
      this.change((view) => (shift ? view.pan(...shift) : view.zoom(factor)));
    });
    document.getElementById("zoom-in").onclick = () => this.change((view) => view.zoom(1.6));
    document.getElementById("zoom-out").onclick = () => this.change((view) => view.zoom(1 / 1.6));
    document.getElementById("fit").onclick = () => this.fit();
  }
}
