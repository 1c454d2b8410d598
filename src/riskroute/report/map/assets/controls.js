// What lies over the map and stays put: buttons, the wind, the scale and the details of a thing.

function toolButton(title, icon, onclick) {
  const picture = svg("svg", { viewBox: "0 0 18 18", "aria-hidden": true }, svg("path", { d: icon }));
  return element("button", { type: "button", title, ariaLabel: title, onclick }, picture);
}

class Controls {
  constructor(map) {
    const { leaflet, backgrounds, box } = map;
    this.box = box;
    this.whole = toolButton("Show the whole job", "M2 7V2h5M11 2h5v5M16 11v5h-5M7 16H2v-5M2 2l4.5 4.5M16 2l-4.5 4.5M16 16l-4.5-4.5M2 16l4.5-4.5", () => map.frameBox(map.plan.view));
    this.wind = element("div", { className: "rr-wind" });
    const tools = element("div", { className: "rr-tools" },
      toolButton("Zoom in", "M9 3v12M3 9h12", () => leaflet.zoomIn()),
      toolButton("Zoom out", "M3 9h12", () => leaflet.zoomOut()),
      toolButton("Fit", "M2 6V2h4M12 2h4v4M16 12v4h-4M6 16H2v-4M7 9a2 2 0 104 0 2 2 0 10-4 0", () => map.fit()),
      this.whole);
    for (const [node, position] of [[tools, "topright"], [backgrounds.switcher, "topright"], [this.wind, "topright"], [backgrounds.credit, "bottomright"]]) {
      L.DomEvent.disableClickPropagation(node);
      Object.assign(L.control({ position }), { onAdd: () => node }).addTo(leaflet);
    }
    L.control.scale({ imperial: false, maxWidth: 120, updateWhenIdle: true }).addTo(leaflet);
    this.tip = element("div", { className: "rr-tip", role: "status", hidden: true });
    this.ring = element("div", { className: "rr-ring", hidden: true });
    box.append(this.ring, this.tip);
  }

  show({ wind, view, focus = view }) {
    this.whole.hidden = `${view}` === `${focus}`;
    this.wind.hidden = !wind;
    if (!wind) return;
    const arrow = svg("path", { d: "M0 11l6-9H2v-13h-4V2h-4z", transform: `rotate(${wind.from})` });
    this.wind.title = `Wind of ${wind.speed}; the arrow shows where it blows to`;
    this.wind.replaceChildren(svg("svg", { viewBox: "-12 -12 24 24" }, arrow), wind.speed);
  }

  // The middle and half the sizes of each, for labels to keep clear of.
  boxes() {
    const { left, top } = this.box.getBoundingClientRect();
    return [...this.box.querySelectorAll(".leaflet-control")].map((node) => node.getBoundingClientRect()).filter(({ width }) => width)
      .map(({ x, y, width, height }) => [x - left + width / 2, y - top + height / 2, width / 2, height / 2]);
  }

  tell(details, view, { x, y } = {}) {
    const { tip, ring } = this;
    tip.hidden = !details?.title;
    ring.hidden = !details?.point;
    if (tip.hidden) return;
    if (details.point) {
      [x, y] = [view.x(details.point[0]), view.y(details.point[1])];
      Object.assign(ring.style, { left: `${x}px`, top: `${y}px` });
    }
    tip.replaceChildren(...factList(details));
    const beside = (at, size, room) => Math.max(at + 18 + size > room ? at - 18 - size : at + 18, 4);
    Object.assign(tip.style, { left: `${beside(x, tip.offsetWidth, view.width)}px`, top: `${beside(y, tip.offsetHeight, view.height)}px` });
  }
}
