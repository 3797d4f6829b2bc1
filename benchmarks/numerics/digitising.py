"""Digitising a colour scan of 10,000 by 10,000 pixels: tiling it, a tile, and a click.

    python benchmarks/numerics/digitising.py

The scan is a JPEG of wavy rings, 4 pixels wide and about 100 apart, broken by gaps, on grainy
paper. Times are CPU time. The exit status says whether a tile and a usual click meet their targets.
"""

import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

SIDE_PX, RING_PX = 10_000, 100
TILE_TARGET_S, CLICK_TARGET_S = 0.02, 1.0
CLICKED_RINGS = (2, 8, 40)


def write_scan(path: Path) -> None:
    picture, random = Image.new("RGB", (SIDE_PX, SIDE_PX)), np.random.default_rng(0)
    x = np.arange(SIDE_PX, dtype=np.float32) - SIDE_PX / 2
    for top in range(0, SIDE_PX, 250):
        y = x[top : top + 250, None]
        angle = np.arctan2(y, x)
        radius = np.hypot(x, y) / (1 + 0.04 * np.sin(5 * angle))
        ink = np.clip(2.5 - np.abs((radius + RING_PX / 2) % RING_PX - RING_PX / 2), 0, 1)
        ink *= (angle * radius + 450) % 900 > 30
        grey = 225 - 180 * ink + 6 * random.standard_normal(ink.shape, np.float32)
        band = (grey.clip(0, 255)[..., None] * np.float32([1, 0.96, 0.85])).astype(np.uint8)
        picture.paste(Image.fromarray(band), (0, top))
    picture.save(path, quality=85)


def measure(scan: Path) -> bool:
    from formats.scans.image import read_pages
    from formats.scans.pyramid import read_tile, window_reader, write_pyramid
    from formats.source import Source
    from geophysics.digitising.ink import Ink
    from geophysics.digitising.lines import length_of
    from geophysics.digitising.tracing import trace

    tiles, start_s = scan.with_suffix(".zip"), time.process_time()
    write_pyramid(read_pages(Source(scan, scan.name))[0], tiles)
    print(f"Tiling: {time.process_time() - start_s:.1f} s, {tiles.stat().st_size / 1e6:.0f} MB")
    start_s = time.process_time()
    for column in range(20):
        read_tile(tiles, 0, column, 9)
    tile_s, clicks_s = (time.process_time() - start_s) / 20, []
    print(f"A tile: {1000 * tile_s:.1f} ms")
    for ring in CLICKED_RINGS:
        start_s = time.process_time()
        with window_reader(tiles) as read:
            found = trace(Ink(read, SIDE_PX, SIDE_PX), SIDE_PX * (0.5 + 0.5j) + ring * RING_PX)
        clicks_s.append(time.process_time() - start_s)
        if not found or found.places[0] != found.places[-1]:
            sys.exit("The ring did not close.")
        print(f"A contour of {length_of(found.places):,.0f} pixels: {clicks_s[-1]:.2f} s")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB")
    return tile_s < TILE_TARGET_S and float(np.median(clicks_s)) < CLICK_TARGET_S


if __name__ == "__main__":
    from multiprocessing import Process

    with tempfile.TemporaryDirectory() as folder:
        drawing = Process(target=write_scan, args=[Path(folder) / "scan.jpg"])  # its memory apart
        drawing.start()
        drawing.join()
        sys.exit(not measure(Path(folder) / "scan.jpg"))
