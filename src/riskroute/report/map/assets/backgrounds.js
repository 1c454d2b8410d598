// Tiles under the map, their switcher and their credit. Where none arrive, the plain background stays.

const PLAIN = { id: "plain", name: "Plain" };

// A page opened from a file, or in a notebook's frame, sends no referrer.
const SENDS_REFERRER = /^https?:/.test(location.protocol) && /^https?:/.test(origin);
const LOOPBACK = /^(\/|https?:\/\/(localhost|127\.0\.0\.1)[:/])/;

class Backgrounds {
  // `onChange` is called when tiles first show, or go.
  constructor(leaflet, sources, wanted, onChange, onPick) {
    Object.assign(this, { leaflet, sources: [...sources], wanted, onChange, onPick, showing: false });
    this.list = element("div", { className: "rr-choices", role: "radiogroup", ariaLabel: "Background", hidden: true });
    this.button = toolButton("Background", "M9 2.5l7 4-7 4-7-4zM2 11l7 4 7-4", () => this.open(this.list.hidden));
    this.switcher = element("div", { className: "rr-switcher" }, element("div", { className: "rr-tools" }, this.button), this.list);
    this.credit = element("div", { className: "rr-credit", hidden: true });
    this.switcher.onkeydown = (event) => event.key === "Escape" && (this.open(false), this.button.focus());
    this.open(false);
    leaflet.on("click movestart", () => this.open(false));
    addEventListener("online", () => {
      this.current = null;
      this.offer();
    });
  }

  open(shown) {
    this.list.hidden = !shown;
    this.button.ariaExpanded = shown;
  }

  // `middle` is the job's position, or null where tiles cannot lie under it.
  offer(middle = this.middle) {
    this.middle = middle;
    const suits = ({ needsReferrer, offeredIn }) => (SENDS_REFERRER || !needsReferrer) && (!offeredIn || L.latLngBounds(offeredIn).contains(middle));
    const offered = [PLAIN, ...middle ? this.sources.filter(suits) : []].filter((own, k, all) => all.findIndex(({ id }) => id === own.id) === k);
    const current = offered.find(({ id }) => id === this.wanted) ?? PLAIN;
    const choice = (source) => element("label", {},
      element("input", { type: "radio", name: `background-${L.stamp(this)}`, checked: source === current, onchange: () => this.pick(source) }),
      source.name,
      element("small", {}, source.host?.replace(/^.*\/\/(\*\.)?/, "") ?? "works offline"));
    this.switcher.hidden = offered.length < 2;
    this.list.replaceChildren(...offered.map(choice), element("p", {}, "A background's server learns which area you look at."));
    this.lay(current);
  }

  pick(source) {
    this.wanted = source.id;
    this.lay(source);
    this.onPick(source.id);
  }

  add(source) {
    this.sources = [...this.sources.filter(({ id }) => id !== source.id), source];
    this.choose(source.id);
  }

  remove(id) {
    this.sources = this.sources.filter((own) => own.id !== id);
    this.offer();
  }

  choose(id) {
    this.wanted = id;
    this.offer();
  }

  lay(source) {
    if (source === this.current) return;
    this.current = source;
    this.tiles?.remove().off();
    this.tiles = null;
    this.tell(false);
    if (!source.url) return;
    if (!navigator.onLine && !LOOPBACK.test(source.url)) return this.tell(false, `${source.name}: no network`);
    const { credit = "", minZoom = 0, maxZoom = 22, bounds, name } = source;
    // Below its coarsest level, tiles are shrunk for three more, each of which takes four times as many.
    const zooms = { minZoom: minZoom - 3, minNativeZoom: minZoom, maxNativeZoom: maxZoom, maxZoom: MOST_ZOOM };
    this.tiles = L.tileLayer(source.url, { ...zooms, bounds, referrerPolicy: "strict-origin", opacity: 0.8, updateWhenZooming: false });
    const words = (Array.isArray(credit) ? credit : [[credit]]).filter(([text]) => text).flatMap(([text, href], k) => {
      const dated = text.replace("{year}", new Date().getFullYear());
      return [k ? ", " : "", href ? element("a", { href, target: "_blank", rel: "noopener" }, dated) : dated];
    });
    let arrived = 0;
    this.tiles.on("loading", () => (arrived = 0)).on("tileload", () => arrived++ || this.tell(true, ...words));
    this.tiles.on("load", () => arrived || this.missing(name));
    this.tiles.addTo(this.leaflet);
  }

  // Tiles that came earlier may still be in view.
  missing(name) {
    if (!this.tiles.getContainer().querySelector(".leaflet-tile-loaded")) this.tell(false, `${name}: not available here, or no network`);
  }

  tell(showing, ...words) {
    this.credit.hidden = !words.length;
    this.credit.replaceChildren(...words);
    if (showing === this.showing) return;
    this.showing = showing;
    this.onChange();
  }
}
