// Line icons on a 20 by 20 grid.

const PATHS = {
  select: "M5 3v12.5l3.4-3 2.2 4.8 2-.9-2.2-4.8H15z",
  base: "M3 9.5 10 3l7 6.5M5 8v9h10V8M8.5 17v-4.5h3V17",
  site: "M10 17.5s5.5-5 5.5-9.3a5.5 5.5 0 0 0-11 0c0 4.3 5.5 9.3 5.5 9.3zM10 6.5a1.7 1.7 0 1 0 0 3.4 1.7 1.7 0 0 0 0-3.4",
  area: "M3 6l9-3 5 6-3 8-10-2zM7 8h6M7 11.5h6",
  corridor: "M2 13l5-8 6 4 3-6M5 17l3.5-6.5 6 4L18.5 7",
  launch: "M10 2.5 17.5 10 10 17.5 2.5 10zM10 13V7.5M7.7 9.5 10 7.2l2.3 2.3",
  no_fly: "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14M5 5l10 10",
  hazard: "M10 3l8 13.5H2zM10 8v4M10 14.2v.1",
  undo: "M7 4 3 8l4 4M3 8h9a4.5 4.5 0 0 1 0 9H9",
  redo: "M13 4l4 4-4 4M17 8H8a4.5 4.5 0 0 0 0 9h3",
  file: "M5 2.5h6.5l4 4v11H5zM11 2.5V7h4.5",
  folder: "M2.5 4.5H8l1.5 2h8v9.5h-15z",
  save: "M3.5 3.5H14l2.5 2.5v10.5h-13zM6.5 3.5v4h6v-4M6.5 16.5v-5h7v5",
  layers: "M10 3l8 4.5-8 4.5-8-4.5zM2 12l8 4.5 8-4.5",
  upload: "M10 13V3M6 7l4-4 4 4M3 13v4h14v-4",
  download: "M10 3v10M6 9l4 4 4-4M3 13v4h14v-4",
  play: "M6 4l10 6-10 6z",
  stop: "M5 5h10v10H5z",
  close: "M5 5l10 10M15 5 5 15",
  add: "M10 4v12M4 10h12",
  bin: "M3.5 5.5h13M8 5.5V3h4v2.5M5 5.5l1 11.5h8l1-11.5",
  tick: "M4.5 10.5l3.7 3.7 7.3-8",
  up: "M5 12.5l5-5 5 5",
  down: "M5 7.5l5 5 5-5",
  left: "M12.5 5l-5 5 5 5",
  right: "M7.5 5l5 5-5 5",
  move: "M10 2v16M2 10h16M8 4l2-2 2 2M8 16l2 2 2-2M4 8l-2 2 2 2M16 8l2 2-2 2",
};

const SVG = "http://www.w3.org/2000/svg";

export function icon(name) {
  const picture = document.createElementNS(SVG, "svg"), path = document.createElementNS(SVG, "path");
  path.setAttribute("d", PATHS[name]);
  picture.setAttribute("viewBox", "0 0 20 20");
  picture.setAttribute("class", "icon");
  picture.setAttribute("aria-hidden", "true");
  picture.append(path);
  return picture;
}
