// Any number of small symbols as one path of Leaflet's canvas renderer; a layer for each would be too slow.
// Only this file uses Leaflet's internals.

const Marks = L.Path.extend({
  options: { interactive: false },

  // `draw` gets a pen that works in pixels from the map's top left corner.
  initialize(draw, options) {
    this._draw = draw;
    L.setOptions(this, options);
  },

  _project() {},

  _update() {
    this._pxBounds = this._renderer._bounds;
  },

  _updatePath() {
    const pen = this._renderer._ctx, corner = this._map.containerPointToLayerPoint([0, 0]);
    pen.save();
    pen.translate(corner.x, corner.y);
    pen.setLineDash([]);
    Object.assign(pen, { globalAlpha: 1, lineJoin: "round", lineCap: "butt" });
    this._draw(pen);
    pen.restore();
  },
});
