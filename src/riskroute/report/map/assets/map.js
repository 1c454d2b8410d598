// The map of a problem or a plan, for the report and for the app.

const MOST_ZOOM = 24;

class PlanMap extends L.Evented {
  constructor(box, { backgrounds = [], background = "plain", headroom = 0 } = {}) {
    super();
    Object.assign(this, { box, headroom, selected: null, live: null, tool: null, waiting: {}, frame: new Frame(WORLD), plan: readPlan(NO_JOB) });
    box.classList.add("rr-map");
    box.ariaLabel ??= "Map. Arrow keys move it; plus and minus zoom.";
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const leaflet = this.leaflet = new Leaflet(box, {
      zoomControl: false, attributionControl: false, trackResize: false, fadeAnimation: false, zoomAnimation: !calm, inertia: !calm,
      zoomSnap: 0.1, minZoom: 1, maxZoom: MOST_ZOOM, metres: (from, to) => this.frame.metres(from, to),
    }).setView([0, 0], 1);
    this.grid = leaflet.createPane("grid");
    this.grid.classList.add("leaflet-zoom-hide");
    leaflet.createPane("raster").style.zIndex = 250;
    // Before the renderers join, so that they draw with the new look.
    leaflet.on("moveend", () => {
      this.zooming = false;
      this.measure();
      this.relabel();
    });
    leaflet.on("zoomstart", () => (this.zooming = true));
    this.layers = new Layers(this);
    this.labels = new Labels(leaflet);
    this.bases = L.layerGroup().addTo(leaflet);
    this.backgrounds = new Backgrounds(leaflet, backgrounds, background, () => this.soon("look", () => this.redraw()), (id) => this.fire("background", { id }));
    this.controls = new Controls(this);
    followPointer(this);
    this.show(null);
    new ResizeObserver(() => this.resize()).observe(box);
  }

  get view() {
    return new View(this.leaflet, this.frame);
  }

  show(data, { fit } = {}) {
    const { leaflet, frame: before } = this, plan = readPlan(data ?? NO_JOB), { scale } = this.view;
    const middle = this.toPosition(leaflet.getCenter()), frame = new Frame(plan.frame, plan.view, before);
    fit ??= !this.hasJob || frame.kind !== before.kind;
    Object.keys(SHEETS).forEach((sheet) => this.layers.fill(sheet, []));
    Object.assign(this, { plan, frame, hasJob: !!data, selected: null, live: null });
    this.box.classList.remove("outdated");
    this.controls.show(plan);
    if (!frame.onEarth) this.backgrounds.offer(null);
    if (fit) this.fit();
    else if (frame.onEarth ? Math.abs(frame.longitude - leaflet.getCenter().lng) > 180 : frame.laid !== before.laid) {
      // The job is on another copy of the world than the view, or has been laid on the equator afresh.
      const zoom = frame.onEarth ? leaflet.getZoom() : leaflet.options.crs.zoom(scale * 2 * Math.PI * frame.laid.radius);
      leaflet.setView(this.toLatLng(middle), zoom, { animate: false });
    }
    if (!fit && this.box.clientHeight) this.following = false;
    if (frame.onEarth) this.backgrounds.offer([frame.latitude, frame.longitude]);
    this.bases.clearLayers();
    const icon = L.divIcon({ className: "rr-base", iconSize: [18, 18] });
    for (const { at } of plan.bases) L.marker(frame.latLng(...at), { icon, interactive: false, keyboard: false, zIndexOffset: -1e4 }).addTo(this.bases);
    this.setOverlay(this.overlay);
    this.mark(this.marked);
    this.redraw();
    return plan;
  }

  redraw() {
    const { layers, plan, live } = this;
    this.box.classList.toggle("on-tiles", this.backgrounds.showing);
    this.measure();
    layers.ground(plan);
    layers.routes(live ?? plan.flights, live ? [] : plan.drives);
    layers.places(plan, plan.planned && !live);
    this.select(this.selected);
  }

  measure() {
    this.look = lookOf(this.view, this.plan, this.backgrounds.showing || !!this.raster);
    this.layers.restyle();
    this.controls.tell(null);
    this.gridLabels = drawGrid(this.grid, this.look.view, this.frame);
  }

  relabel() {
    this.soon("labels", () => this.label());
  }

  label() {
    const taken = [...this.controls.boxes(), ...this.backgrounds.showing ? [] : this.gridLabels];
    this.labels.place(this.look, this.plan, this.live ?? this.plan.flights, this.selected, taken);
    this.fire("paint");
  }

  // In the next frame, or once a zoom is over: Leaflet misplaces what is drawn during one.
  soon(name, action) {
    cancelAnimationFrame(this.waiting[name]);
    this.waiting[name] = requestAnimationFrame(() => (this.zooming ? this.soon(name, action) : action()));
  }

  select(flight) {
    this.selected = flight;
    this.box.classList.toggle("choosing", !!flight);
    this.layers.chosen(this.plan, flight);
    this.relabel();
  }

  // Each click on a site with backups moves on to its next flight.
  nextFlight({ flights }) {
    return flights[(flights.indexOf(this.selected) + 1) % flights.length] ?? null;
  }

  // Only the routes' own sheet is redrawn, at most once a frame.
  showRoutes(routes, { faint = false } = {}) {
    const { plan } = this;
    this.soon("routes", () => {
      if (plan !== this.plan) return;
      const before = this.live;
      this.live = routes ? readRoutes(routes, this.frame) : null;
      this.box.classList.toggle("outdated", faint && !!routes);
      if (!before !== !this.live) {
        this.selected = null;
        this.redraw();
      } else if (this.live) {
        this.layers.routes(this.live, []);
        this.relabel();
      }
    });
  }

  resize() {
    if (!this.box.clientWidth || !this.box.clientHeight) return;
    const { following } = this;
    if (this.leaflet.getSize().equals([this.box.clientWidth, this.box.clientHeight])) return;
    this.leaflet.invalidateSize();
    if (following) this.fit();
  }

  // Until the user moves it, the map stays fitted as its box changes.
  fit() {
    this.frameBox(this.plan.focus ?? this.plan.view);
    this.following = true;
  }

  frameBox(box, share = 1) {
    if (this.zooming) return this.soon("view", () => this.frameBox(box, share));
    const { x, y } = this.leaflet.getSize(), bounds = this.frame.bounds(box).pad((1 / share - 1) / 2);
    const room = x > 200 && y > 100 ? { paddingTopLeft: [8, 8 + this.headroom], paddingBottomRight: [44, 16] } : {};
    this.leaflet.stop().fitBounds(bounds, { ...room, animate: false, maxZoom: MOST_ZOOM - 3 });
  }

  zoomTo({ path }) {
    this.frameBox(boxOf(path), 0.85);
  }

  shows({ path }) {
    const { view } = this;
    return path.every((east, k) => k % 2 || view.shows(east, path[k + 1]));
  }

  // What a click on that site or area would find, or null.
  hitOf(id) {
    const { plan } = this, feature = plan.ground?.features.find((own) => own.id === id), site = plan.sites.id.indexOf(id);
    return feature ? { ...featureDetails(feature), box: feature.box } : site < 0 ? null : siteDetails(plan, site);
  }

  goTo(id) {
    const { plan, leaflet, frame } = this, details = this.hitOf(id);
    if (!details) return false;
    if (details.box) this.frameBox(details.box, 0.7);
    else leaflet.setView(frame.latLng(...details.point), Math.max(leaflet.getZoom(), leaflet.getBoundsZoom(frame.bounds(plan.view)) + 1), { animate: false });
    this.controls.tell(details, this.view, { x: -8, y: -8 });
    return true;
  }

  // The exact name, else that in another case, else the first that holds the text.
  find(text) {
    const typed = text.trim(), wanted = typed.toLowerCase();
    const names = [...(this.plan.ground?.features ?? []).map(({ id }) => id), ...this.plan.sites.id];
    const tests = [(name) => name === typed, (name) => name.toLowerCase() === wanted, (name) => name.toLowerCase().includes(wanted)];
    return !!wanted && this.goTo(tests.map((test) => names.find(test)).find((name) => name !== undefined));
  }

  mark(position) {
    this.marked = position;
    this.marker?.remove();
    const icon = L.divIcon({ className: "rr-mark", iconSize: [28, 28] });
    this.marker = position && L.marker(this.toLatLng(position), { icon, interactive: false, keyboard: false }).addTo(this.leaflet);
  }

  setBackground(id) { this.backgrounds.choose(id); }
  addBackground(source) { this.backgrounds.add(source); }
  removeBackground(id) { this.backgrounds.remove(id); }

  setOverlay(overlay) {
    const had = this.raster?.remove();
    this.overlay = overlay;
    this.raster = overlay && L.imageOverlay(overlay.url, overlay.bounds.map((at) => this.toLatLng(at)), { pane: "raster", opacity: overlay.opacity ?? 0.9 }).addTo(this.leaflet);
    if (!had !== !this.raster) this.redraw();
  }

  setTool(cursor) {
    this.tool = cursor;
    this.box.style.cursor = cursor ?? "";
    this.leaflet.doubleClickZoom[cursor ? "disable" : "enable"]();
    this.controls.tell(null);
  }

  toLatLng(position) { return this.frame.latLng(...this.frame.project(position)); }
  toPosition(latLng) { return this.frame.position(this.frame.point(latLng)); }

  toScreen(position) {
    const { left, top } = this.box.getBoundingClientRect(), { x, y } = this.leaflet.latLngToContainerPoint(this.toLatLng(position));
    return [left + x, top + y];
  }
}
