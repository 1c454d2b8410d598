// Draws a flight from the side, and its use of the battery.

function batteryGauge({ battery, reserve }) {
  if (!battery) return "";
  const over = battery[0] > 1 - reserve + 1e-9;
  const gauge = element("span", { className: `gauge${over ? " over" : ""}` },
    element("i", { style: `width:${Math.min(100 * battery[0], 100)}%` }),
    reserve ? element("u", { style: `width:${100 * reserve}%` }) : "");
  return [gauge, element("span", { className: "share" }, battery[1])];
}

function interpolate(xs, ys, x) {
  const k = Math.max(xs.findIndex((each) => each >= x), 1);
  return ys[k - 1] + (ys[k] - ys[k - 1]) * ((x - xs[k - 1]) / (xs[k] - xs[k - 1]) || 0);
}

function profileChart({ profile, colour, number }, width) {
  const { km, flight, ground, stops, tall, camera = [] } = profile, height = 130, [left, top, bottom] = [50, 6, height - 18];
  const lowest = Math.min(...ground), high = Math.max(...flight, ...ground), length = km.at(-1) || 0.001;
  const low = lowest - 0.08 * (high - lowest);
  const x = (at) => left + (width - left - 8) * at / length, y = (m) => bottom - (bottom - top) * (m - low) / (high - low);
  const along = (heights) => km.map((at, k) => `${x(at)},${y(heights[k])}`).join(" ");
  const marks = stops.flatMap((at, stop) => {
    const foot = interpolate(km, ground, at);
    return [
      tall[stop] ? svg("path", { class: "tall", d: `M${x(at) - 3},${y(foot)}h6L${x(at)},${y(foot + tall[stop])}z` }) : "",
      svg("circle", { cx: x(at), cy: y(interpolate(km, flight, at)), r: 2.5, fill: colour }),
    ];
  });
  const ticks = multiples(0, length, width / 80);
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `Flight ${number} from the side` },
    ...multiples(Math.max(low, lowest - 1e-6), high, 5).flatMap((m) => [
      svg("path", { class: "rule", d: `M${left},${y(m)}H${x(length)}` }),
      svg("text", { x: left - 5, y: y(m) + 4, "text-anchor": "end" }, `${m.toLocaleString("en")} m`),
    ]),
    ...camera.flatMap((at, k) => (k % 2 ? [] : svg("path", { class: "camera", fill: colour, d: `M${x(at)},${top}H${x(camera[k + 1])}V${bottom}H${x(at)}z` }))),
    svg("polygon", { class: "ground", points: `${left},${bottom} ${along(ground)} ${x(length)},${bottom}` }),
    svg("polyline", { stroke: colour, points: `${left},${y(ground[0])} ${along(flight)} ${x(length)},${y(ground.at(-1))}` }),
    ...marks,
    ...ticks.map((at) => svg("text", { x: x(at), y: height - 4, "text-anchor": x(at) > width - 25 ? "end" : "middle" }, `${at} km`)));
}

function profilePanel(pane, plan, flight) {
  fill(pane, "profile");
  pane.hidden = !flight?.height;
  if (pane.hidden) return;
  const shading = flight.profile?.camera ? " Mapping is shaded." : "";
  const scale = (plan.hasTerrain ? "The scale is above the sea." : "The ground is taken as flat.") + shading;
  pane.replaceChildren(
    element("p", {}, element("b", {}, `Flight ${flight.number}: `), `${flight.height[2]}. `, flight.profile ? scale : "The plan is too large to draw every flight from the side."),
    flight.profile ? profileChart(flight, Math.max(pane.clientWidth - 32, 240)) : "");
}
