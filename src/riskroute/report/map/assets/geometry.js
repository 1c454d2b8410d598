// Paths and rings are flat lists: x, y, x, y, ...

function distanceToPath(path, x, y) {
  let least = Infinity;
  for (let k = 2; k < path.length; k += 2) {
    const dx = path[k] - path[k - 2], dy = path[k + 1] - path[k - 1];
    const px = x - path[k - 2], py = y - path[k - 1];
    const along = Math.min(Math.max((px * dx + py * dy) / (dx * dx + dy * dy) || 0, 0), 1);
    least = Math.min(least, (px - along * dx) ** 2 + (py - along * dy) ** 2);
  }
  return Math.sqrt(least);
}

function encloses(rings, x, y) {
  let inside = false;
  for (const ring of rings) {
    for (let k = 2; k < ring.length; k += 2) {
      const ax = ring[k - 2], ay = ring[k - 1], bx = ring[k], by = ring[k + 1];
      if (ay > y !== by > y && x < ax + (y - ay) / (by - ay) * (bx - ax)) inside = !inside;
    }
  }
  return inside;
}

function nearest(things, distance, reach) {
  let best;
  for (const thing of things) {
    const away = distance(thing);
    if (away <= reach) [best, reach] = [thing, away];
  }
  return best;
}

function boxOf(path) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  path.forEach((value, k) => {
    box[k % 2] = Math.min(box[k % 2], value);
    box[2 + k % 2] = Math.max(box[2 + k % 2], value);
  });
  return box;
}

const spanOf = ([west, south, east, north]) => Math.max(east - west, north - south);

// Calls `visit` with the part of each straight piece that is within `margin` of the view, in pixels.
function eachPiece(view, path, margin, visit) {
  for (let k = 2; k < path.length; k += 2) {
    const x = view.x(path[k - 2]), y = view.y(path[k - 1]), dx = view.x(path[k]) - x, dy = view.y(path[k + 1]) - y;
    const left = (-margin - x) / dx, right = (view.width + margin - x) / dx;
    const top = (-margin - y) / dy, bottom = (view.height + margin - y) / dy;
    const from = Math.max(Math.min(left, right), Math.min(top, bottom), 0), to = Math.min(Math.max(left, right), Math.max(top, bottom), 1);
    if (from < to) visit(x + from * dx, y + from * dy, (to - from) * dx, (to - from) * dy);
  }
}
