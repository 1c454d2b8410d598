// One flight: in a few lines, or at length.

// For each stop, what is special there.
function stopNotes({ stops, link, visits = {} }) {
  const sending = new Set(link?.stops), partly = new Set(link?.partly);
  const sends = (order) => (partly.has(order) ? "sends some" : sending.has(order) && "sends");
  return stops.map((_, order) => [visits[order], sends(order)].filter(Boolean).join(", "));
}

function describe(plan, flight, { onZoom, onClear } = {}) {
  if (!flight) return plan.flights.length ? ["Select a flight to follow it on the map."] : [];
  const [start, end] = flight.ends;
  const button = (label, action) => (action ? element("button", { className: "chip", onclick: () => action(flight) }, label) : "");
  const { link } = flight, notes = stopNotes(flight), noted = (order) => (notes[order] ? ` (${notes[order]})` : "");
  const starts = `This is its flight ${flight.turn}, with a ${flight.starts} chance of starting.`;
  return [
    element("div", {},
      element("b", {}, `Flight ${flight.number}: ${flight.drone}`),
      button("Zoom", onZoom),
      button("Clear", onClear)),
    element("p", {}, [start, ...flight.stops.map((stop, order) => stopName(plan, stop) + noted(order)), end].join(" \u2192 ")),
    element("p", {}, flight.when ? `It flies ${flight.when}. ` : "", flight.maps ? `It maps ${flight.maps}. ` : "", flight.battery ? `It uses ${batteryUse(flight)}. ` : "", link ? `Data safe: ${link.safe}. ` : "", flight.starts && starts),
  ];
}

function stopsPanel(host, plan, flight, onPick) {
  const { facts } = flightDetails(flight), notes = stopNotes(flight);
  const rows = [
    ...facts.filter(([name]) => name !== "Uses"),
    ...flight.starts ? [["Starts", `with a chance of ${flight.starts}, as its drone's flight ${flight.turn}`]] : [],
    ["Value", flight.value[1]],
    ...flight.battery ? [["Battery", element("span", { title: `It uses ${batteryUse(flight)}` }, ...batteryGauge(flight))]] : [],
  ];
  const name = (stop) => (onPick && !stop.name ? element("button", { onclick: () => onPick(stopName(plan, stop)) }, stopName(plan, stop)) : stopName(plan, stop));
  const end = (words, place) => element("li", { className: "end" }, place, " ", element("small", {}, words));
  fill(host, "stops", factList({ facts: rows })[1], element("ol", { tabIndex: 0, ariaLabel: "Stops" },
    end("take off", flight.ends[0]),
    ...flight.stops.map((stop, order) => element("li", { value: order + 1 }, name(stop), " ", element("small", {}, notes[order]))),
    end("land", flight.ends[1])));
}
