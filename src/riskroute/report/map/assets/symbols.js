// The shapes of sites, launch points, tall things, arrowheads and sends. `look` is the map's present one.

function hatch(colour, trace) {
  const tile = element("canvas", { width: 8, height: 8 }), pen = tile.getContext("2d");
  pen.fillStyle = `${colour}1c`;
  pen.fillRect(0, 0, 8, 8);
  pen.strokeStyle = `${colour}a0`;
  pen.stroke(new Path2D(trace));
  return pen.createPattern(tile, "repeat");
}

const HATCHES = { no_fly: "M0 8L8 0", hazard: "M3.5 3.5h1v1h-1z", "+": "M0 3.5h8M3.5 0v8", x: "M0 0l8 8M0 8l8-8" };

function outline(pen, colour, width) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

function polygon(pen, x, y, size, corners) {
  pen.beginPath();
  for (const [right, down] of corners) pen.lineTo(x + right * size, y + down * size);
  pen.closePath();
}

// At two pixels across, a square looks the same and is far quicker.
function disc(pen, x, y, radius, colour) {
  pen.fillStyle = colour;
  if (radius < 1.5) return pen.fillRect(x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius);
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

function drawDots(pen, { view, radius }, plan, sites, colourOf) {
  const { at, size } = plan.sites, rim = radius / 7;
  for (const site of sites) {
    const x = view.x(at[2 * site]), y = view.y(at[2 * site + 1]), own = size[site] * radius;
    const backup = plan.flightsAt?.[site].length > 1;
    if (backup) disc(pen, x, y, own + 2.1 * rim, COLOURS.ink);
    if (backup || radius > 4) disc(pen, x, y, own + rim, "#fff");
    disc(pen, x, y, own, colourOf(site));
  }
}

function drawCrosses(pen, { view, radius, onTiles }, plan, sites) {
  const { at, size } = plan.sites, width = radius > 5 ? 1.5 : 0.8;
  for (const site of sites) {
    const x = view.x(at[2 * site]), y = view.y(at[2 * site + 1]), arm = radius * (size[site] * 0.6 + 0.2);
    pen.beginPath();
    for (const slope of [arm, -arm]) {
      pen.moveTo(x - arm, y - slope);
      pen.lineTo(x + arm, y + slope);
    }
    if (onTiles && radius > 4) outline(pen, "#fff", width + 2);
    outline(pen, onTiles ? COLOURS.ink : COLOURS.skipped, width);
  }
}

function drawTall(pen, { view, radius, margin, onTiles }, things) {
  for (const [east, north, reach] of things) {
    if (!view.shows(east, north, margin + reach * view.scale)) continue;
    if (reach * view.scale > 2) disc(pen, view.x(east), view.y(north), reach * view.scale, `${COLOURS.ink}20`);
    polygon(pen, view.x(east), view.y(north), radius * 1.9, [[0, -1], [0.87, 0.5], [-0.87, 0.5]]);
    if (onTiles && radius > 4) outline(pen, "#fff", 3);
    outline(pen, COLOURS.ink, radius > 5 ? 1.1 : 0.6);
  }
}

function drawLaunches(pen, { view, margin, diamond }, launches) {
  pen.fillStyle = "#fff";
  for (const { at } of launches) {
    if (!view.shows(...at, margin)) continue;
    polygon(pen, view.x(at[0]), view.y(at[1]), diamond, [[0, 1], [1, 0], [0, -1], [-1, 0]]);
    pen.fill();
    outline(pen, COLOURS.ink, diamond > 5 ? 1.8 : 1);
  }
}

// On pieces long enough for one, at least `gap` pixels apart.
function drawArrows(pen, { view, onTiles }, path, colour, size, gap) {
  let since = gap;
  pen.fillStyle = colour;
  eachPiece(view, path, 0, (x, y, dx, dy) => {
    const length = Math.hypot(dx, dy), u = dx / length, v = dy / length;
    since += length;
    if (length < 36 || since < gap) return;
    since = 0;
    polygon(pen, x + 0.6 * dx, y + 0.6 * dy, size, [[1.4 * u, 1.4 * v], [-u - v, u - v], [v - u, -u - v]]);
    if (onTiles) outline(pen, "#fff", 2);
    pen.fill();
  });
}

// Survey lines get arrowheads only where there is room between them.
function drawDirection(pen, look, flight, size, gap) {
  const paths = flight.switches && look.spacing < 3 * size ? runs(flight, 0) : [flight.path];
  for (const path of paths) drawArrows(pen, look, path, flight.colour, size, gap);
}

// An arc on either side of each place that the flight sends from.
function drawSends(pen, { view, radius, margin }, { link }) {
  const at = link?.at ?? [];
  for (let k = 0; k < at.length; k += 3) {
    if (!view.shows(at[k], at[k + 1], margin)) continue;
    for (const side of [0, Math.PI]) {
      pen.beginPath();
      pen.arc(view.x(at[k]), view.y(at[k + 1]), radius * at[k + 2], side - 0.7, side + 0.7);
      outline(pen, COLOURS.ink, radius > 5 ? 1.2 : 0.7);
    }
  }
}
