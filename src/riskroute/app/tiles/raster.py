"""Tiles cut from a GeoTIFF in any coordinate system, such as an orthophoto or a chart."""

import io
import math
import threading
from pathlib import Path
from typing import Any

import numpy as np

from riskroute.app.tiles.sources import DEEPEST_ZOOM, Bounds, corner
from riskroute.geo.distance import EQUATOR_KM, distance_km
from riskroute.read.terrain.tiles import grid_in, opened

SIDE = 256
MOST_READ = 1024  # cells along a side, for one tile
# Opening a raster changes the filters of warnings, which all threads share.
_TURN = threading.Lock()


class Raster:
    def __init__(self, path: Path) -> None:
        self._path, self.credit = path, ""
        with _TURN, opened(path, sidecars=True) as raster:
            self._grid, self._nodata = grid_in(raster, path), raster.nodata
            kinds = [own.name for own in raster.colorinterp]
            self._bands = [1, 2, 3] if raster.count - kinds.count("alpha") >= 3 else [1]
            self._palette = _palette(raster) if kinds[0] == "palette" else None
        rows, columns = self._grid.shape
        mesh = np.stack(np.meshgrid(np.linspace(0, columns, 9), np.linspace(0, rows, 9)), axis=-1)
        positions = self._grid.positions(mesh.reshape(-1, 2) - 0.5)
        positions = positions[np.isfinite(positions).all(axis=1)]
        self.bounds: Bounds | None = [
            positions.min(axis=0).tolist(),
            positions.max(axis=0).tolist(),
        ]
        middle = self._grid.positions(np.array([[columns, rows], [columns + 2, rows]]) / 2)
        cell_km = float(distance_km(middle[0], middle[1], True))
        round_km = 2 * math.pi * EQUATOR_KM * math.cos(math.radians(middle[0, 0]))
        self.zooms = 0, int(np.clip(np.ceil(np.log2(round_km / SIDE / cell_km)), 0, DEEPEST_ZOOM))
        self._whole = self._read(0, 0, columns, rows)
        self._range: Any = 0, 255
        if self._whole.dtype != np.uint8 and self._whole.count():
            self._range = np.percentile(self._whole.compressed(), [1, 99])

    def tile(self, zoom: int, x: int, y: int) -> bytes | None:
        from matplotlib.image import imsave

        steps = (np.arange(SIDE) + 0.5) / SIDE
        north, east = np.array([corner(zoom, x + own, y + own) for own in steps]).T
        cells = self._grid.cells(
            np.stack(np.meshgrid(north, east, indexing="ij"), -1).reshape(-1, 2)
        )
        if not (inside := self._grid.holds(cells)).any():
            return None
        size = np.array(self._grid.shape[::-1])
        cells = np.minimum((cells[inside] + 0.5).astype(int), size - 1)
        low, span = cells.min(axis=0), np.ptp(cells, axis=0) + 1
        if span.max() * MOST_READ >= SIDE * size.max() and span.max() > MOST_READ:
            low, span, read = 0, size, self._whole  # as sharp as the tile, and already read
        else:
            read = self._read(*low.tolist(), *span.tolist())
        columns, rows = ((cells - low) * read.shape[:0:-1] // span).T
        pixels = np.zeros((SIDE * SIDE, 4), np.uint8)
        pixels[inside] = self._coloured(read[:, rows, columns])
        imsave(content := io.BytesIO(), pixels.reshape(SIDE, SIDE, 4), format="png")
        return content.getvalue()

    def _read(self, column: int, row: int, width: int, height: int) -> Any:
        shape = len(self._bands), min(height, MOST_READ), min(width, MOST_READ)
        window = (row, row + height), (column, column + width)
        with _TURN, opened(self._path) as raster:
            read = raster.read(self._bands, window=window, out_shape=shape, masked=True)
        return np.ma.masked_where(~np.isfinite(read.data) | (read.data == self._nodata), read)

    def _coloured(self, values: Any) -> Any:
        shown: Any = ~np.ma.getmaskarray(values).all(axis=0)
        if self._palette is not None:
            colours = self._palette[values.data[0]]
            return colours * shown[:, None]
        low, high = self._range
        shades = np.nan_to_num((values.data.astype(float) - low) / (high - low or 1)).clip(0, 1)
        return np.vstack([np.broadcast_to(shades, (3, len(shown))), shown]).T * 255 + 0.5


def _palette(raster: Any) -> Any:
    colours = np.zeros((2**16, 4), np.uint8)
    for number, colour in raster.colormap(1).items():
        colours[number] = colour
    return colours
