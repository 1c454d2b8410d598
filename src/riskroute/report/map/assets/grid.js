// The plain background: meridians and parallels, or kilometres.

const GRID_PX = 130;

function gridLines(view, frame) {
  const [west, east, south, north] = [view.east(0), view.east(view.width), view.north(view.height), view.north(0)];
  const [across, up] = [view.width / GRID_PX, view.height / GRID_PX];
  if (!frame.onEarth) {
    return [
      multiples(west, east, across).map((km) => [view.x(km), `${km} km`]),
      multiples(south, north, up).map((km) => [view.y(km), `${km} km`]),
    ];
  }
  const degrees = (angle, sides) => {
    const size = +Math.abs(angle).toFixed(7);
    return `${size}\u00b0${size % 180 ? sides[+(angle < 0)] : ""}`;
  };
  const low = frame.latLng(west, south), high = frame.latLng(east, north);
  return [
    multiples(low.lng, high.lng, across).map((lng) => [view.x(frame.point({ lat: 0, lng })[0]), degrees(wrapped(lng), "EW")]),
    multiples(low.lat, high.lat, up).map((lat) => [view.y(frame.point({ lat, lng: 0 })[1]), degrees(lat, "NS")]),
  ];
}

// Gives the middle and half the sizes of each of its labels.
function drawGrid(pane, view, frame) {
  const [columns, rows] = gridLines(view, frame), { corner, width, height } = view;
  const part = (tag, x, y, size, ...words) => element(tag, { style: `left:${Math.round(corner.x + x)}px;top:${Math.round(corner.y + y)}px;${size}` }, ...words);
  const labels = [
    ...columns.filter(([x]) => x > 130 && x < width - 70).map(([x, words]) => [x + 4, height - 16, words]),
    ...rows.filter(([y]) => y > 16 && y < height - 40).map(([y, words]) => [4, y - 15, words]),
  ];
  pane.replaceChildren(
    ...columns.map(([x]) => part("i", x, 0, `width:1px;height:${height}px`)),
    ...rows.map(([y]) => part("i", 0, y, `width:${width}px;height:1px`)),
    ...labels.map(([x, y, words]) => part("span", x, y, "", words)));
  return labels.map(([x, y, { length }]) => [x + 3.3 * length, y + 8, 3.3 * length, 6]);
}
