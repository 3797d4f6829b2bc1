import io
import random
import struct

import numpy as np
import pytest
from PIL import Image

from formats.errors import FormatError
from formats.scans.image import read_pages, scan_format, write_bilevel_tiff
from formats.scans.pyramid import level_count, read_tile, write_pyramid
from formats.source import Source
from tests.shared_data import real_file

COMPRESSION, PHOTOMETRIC, BITS = 259, 262, 258


def sheet(width=1100, height=600, paper=255, ink=0):
    """Paper with a block of ink over its upper left quarter."""
    pixels = np.full((height, width), paper, np.uint8)
    pixels[: height // 2, : width // 2] = ink
    return Image.fromarray(pixels)


def saved(tmp_path, image, name="sheet.tif", **options):
    image.save(tmp_path / name, **options)
    return Source(tmp_path / name, name)


def grey(page):
    return np.asarray(Image.fromarray(np.concatenate(list(page.bands()))).convert("L"))


@pytest.mark.parametrize(
    ("mode", "name", "options"),
    [
        ("1", "a.tif", {"compression": "group4"}),
        ("1", "a.png", {}),
        ("L", "a.tif", {"compression": "tiff_lzw"}),
        ("P", "a.tif", {}),
        ("RGB", "a.jpg", {}),
        ("RGBA", "a.png", {}),
        ("CMYK", "a.tif", {}),
    ],
)
def test_ink_is_dark_and_paper_light_in_every_kind_of_image(tmp_path, mode, name, options):
    source = saved(tmp_path, sheet().convert(mode), name, dpi=(200, 200), **options)
    (page,) = read_pages(source)
    assert (page.width_px, page.height_px, page.dpi) == (1100, 600, (200, 200))
    assert grey(page)[10, 10] < 5
    assert grey(page)[590, 1090] > 250


def test_sixteen_bits_are_scaled_to_eight(tmp_path):
    image = Image.fromarray(np.array([[0, 32896, 65535]], np.uint16))
    assert grey(read_pages(saved(tmp_path, image))[0]).tolist() == [[0, 128, 255]]


def test_each_page_of_a_tiff_is_read(tmp_path):
    source = saved(tmp_path, sheet(), save_all=True, append_images=[sheet(40, 20, ink=100)])
    _first, second = read_pages(source)
    assert (second.width_px, grey(second)[0, 0]) == (40, 100)


def test_a_yellowed_scan_is_written_in_one_bit_at_300_dpi_with_modified_huffman(tmp_path):
    source = saved(tmp_path, sheet(paper=120, ink=40), dpi=(150, 200))
    write_bilevel_tiff(read_pages(source)[0], tmp_path / "out.tif")
    with Image.open(tmp_path / "out.tif") as written:
        tags = written.tag_v2
        assert (tags[COMPRESSION], tags[PHOTOMETRIC], tags[BITS]) == (2, 0, (1,))
        assert written.info["dpi"] == (300, 300)
        assert np.array_equal(written.convert("L"), sheet(2200, 900))


@pytest.mark.parametrize("seed", range(5))
def test_a_bilevel_scan_of_unknown_resolution_keeps_every_pixel(tmp_path, seed):
    rng = np.random.default_rng(seed)
    pixels = rng.random(rng.integers(1, 700, 2)) > 0.3
    write_bilevel_tiff(read_pages(saved(tmp_path, Image.fromarray(pixels)))[0], tmp_path / "o.tif")
    with Image.open(tmp_path / "o.tif") as written:
        assert np.array_equal(written, pixels)


def test_tiles_halve_down_to_one(tmp_path):
    (page,) = read_pages(saved(tmp_path, sheet(1100, 1200).convert("1")))
    path = tmp_path / "tiles.zip"
    write_pyramid(page, path)
    assert level_count(page) == 3
    assert Image.open(io.BytesIO(read_tile(path, 0, 2, 2))).size == (76, 176)
    whole = np.asarray(Image.open(io.BytesIO(read_tile(path, 2, 0, 0))))
    assert whole.shape == (300, 275)
    assert (whole[149, 136], whole[150, 136], whole[149, 138]) == (0, 255, 255)
    assert read_tile(path, 2, 1, 0) is None


def test_a_grid_is_not_taken_for_a_scan(tmp_path):
    with pytest.raises(FormatError, match="grid of measurements"):
        read_pages(saved(tmp_path, Image.new("F", (4, 4))))


def test_an_image_beyond_the_limit_is_refused_from_its_header(tmp_path):
    source = saved(tmp_path, sheet(16, 16), "a.jpg")
    size = struct.pack(">BHH", 8, 16, 16)
    source.path.write_bytes(source.path.read_bytes().replace(size, b"\x08\xf0\0\xf0\0"))
    with pytest.raises(FormatError, match="megapixels"):
        read_pages(source)


@pytest.mark.parametrize("name", ["a.tif", "a.jpg", "a.png"])
def test_an_image_cut_short_is_refused(tmp_path, name):
    noise = np.random.default_rng(0).integers(0, 255, (200, 200), np.uint8)
    source = saved(tmp_path, Image.fromarray(noise), name)
    source.path.write_bytes(source.path.read_bytes()[:9000])
    with pytest.raises(FormatError, match="damaged"):
        read_pages(source)[0].check()


@pytest.mark.parametrize("name", ["a.tif", "a.jpg", "a.png"])
def test_a_damaged_image_gives_pages_or_a_format_error(tmp_path, name):
    source = saved(tmp_path, sheet(24, 8), name, dpi=(300, 300))
    whole, rng, outcomes = source.path.read_bytes(), random.Random(1), set()
    for _ in range(60):
        damaged = bytearray(whole)
        damaged[rng.randrange(len(whole))] = rng.randrange(256)
        source.path.write_bytes(damaged)
        try:
            outcomes.add(next(read_pages(source)[0].bands()).dtype.name)
        except FormatError:
            outcomes.add("refused")
    assert outcomes <= {"uint8", "refused"}
    assert "refused" in outcomes


def test_the_riv6_scan_keeps_its_pixels(tmp_path):
    source = Source.of(real_file("segy/RIV6.tif"))
    (page,) = read_pages(source)
    assert scan_format(source) == "TIFF"
    assert (page.width_px, page.height_px, page.bits, page.dpi) == (10010, 7672, 1, (300, 300))
    write_bilevel_tiff(page, tmp_path / "out.tif")
    with Image.open(source.path) as original, Image.open(tmp_path / "out.tif") as written:
        assert written.tobytes() == original.tobytes()
