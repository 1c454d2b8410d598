// Turns the pointer's moves and clicks into details on screen, and into the map's events.

function followPointer(map) {
  const { leaflet, box, controls } = map;
  let moving = false, touched = false;

  function point({ latlng, containerPoint, originalEvent: event }) {
    const { view, frame, plan, live } = map, reach = (touched ? 20 : 10) / view.scale;
    // While a search shows its routes, those of the last plan are not there to be hit.
    const details = detailsAt(live ? { ...plan, planned: false, flights: [], flightsAt: {} } : plan, frame.point(latlng), reach);
    const hit = { ...details, position: map.toPosition(latlng), at: details.point && frame.position(details.point), event };
    if (live) hit.flights = [];
    if (map.tool) return hit;
    // The details of the selected flight would cover it, and a panel has them.
    controls.tell(details.flight === map.selected ? null : details, view, containerPoint);
    box.style.cursor = hit.point || hit.flights.length ? "pointer" : "";
    return hit;
  }

  box.addEventListener("pointerdown", (event) => (touched = event.pointerType === "touch"), true);
  box.addEventListener("pointerleave", (event) => event.pointerType === "touch" || controls.tell(null));
  leaflet.on("movestart", () => {
    [moving, map.following] = [true, false];
    controls.tell(null);
  });
  leaflet.on("moveend", () => (moving = false));
  leaflet.on("mousemove", (event) => {
    if (moving) return;
    if (event.originalEvent.target.closest(".leaflet-control, .leaflet-interactive")) controls.tell(null);
    else if (!map.tool) point(event);
    map.fire("move", { position: map.toPosition(event.latlng) });
  });
  for (const type of ["click", "contextmenu"]) leaflet.on(type, (event) => {
    const hit = point(event);
    map.fire(type, hit);
    if (hit.flight === map.selected || (!touched && !hit.point)) controls.tell(null);
  });
}
