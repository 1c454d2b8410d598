// Any number of small symbols as one path of Leaflet's canvas renderer; a layer for each would be too slow.
// Only this file uses Leaflet's internals.

const Marks = L.Path.extend({
  options: { interactive: false },

  // `draw` gets a pen that works in the pixels of the look's view, and that look.
  initialize(draw, look) {
    Object.assign(this, { draw, look });
    L.setOptions(this);
  },

  _project() {},

  _update() {
    this._pxBounds = this._renderer._bounds;
  },

  _updatePath() {
    const pen = this._renderer._ctx, look = this.look(), { corner } = look.view;
    pen.save();
    pen.translate(corner.x, corner.y);
    pen.setLineDash([]);
    Object.assign(pen, { globalAlpha: 1, lineJoin: "round", lineCap: "butt" });
    this.draw(pen, look);
    pen.restore();
  },
});
