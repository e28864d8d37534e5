"""GDAL finds a bake where its source was."""

import json
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import ROOT, orogen, run

SHARED = sorted(
    path for path in (ROOT.parent / "shared/data").glob("*/*") if path.suffix == ".tif" and "dem" in str(path)
)
MADE = {
    "utm.tif": "-a_srs EPSG:32611 -a_ullr 380000 3800000 381800 3798800",
    "points.tif": "-a_srs EPSG:32611 -a_ullr 380000 3800000 381800 3798800 -mo AREA_OR_POINT=Point",
    "degrees.tif": "-a_srs EPSG:4326 -a_ullr 7.5 46.2 7.56 46.16",
    "feet.tif": "-a_srs EPSG:2229 -a_ullr 6500000 1900000 6506000 1896000",
    "custom.tif": "-a_srs +proj=laea|+lat_0=51|+lon_0=9|+ellps=GRS80 -a_ullr 0 1200 1800 0",
    "south_first.tif": "-a_srs EPSG:32611 -a_ullr 380000 3798800 381800 3800000",
    "grid.asc": "-a_srs EPSG:25832 -a_ullr 500000 5600000 501800 5598800",
    "S34W071.hgt": "-a_srs EPSG:4326 -outsize 1201 1201 -ot Int16 -a_ullr -71.00041666666667 -32.99958333333333 "
    "-69.99958333333333 -34.00041666666667",
}


def info(path):
    return json.loads(run("gdalinfo", "-json", path))


def system(path):
    return run("gdalsrsinfo", "-o", "proj4", path).split("+vunits")[0].replace("+no_defs", "").split()


def height_at(path, x, y):
    return float(run("gdallocationinfo", "-valonly", "-geoloc", path, x, y))


def centre(transform, column, row):
    return np.reshape(transform, (2, 3)) @ [1, column + 0.5, row + 0.5]


@pytest.fixture(params=[*MADE, *SHARED], ids=lambda source: Path(source).name)
def source(request, tmp_path):
    if request.param in SHARED:
        return request.param
    rows, columns = np.mgrid[:40, :60]
    tifffile.imwrite(tmp_path / "plain.tif", (300 + 2.0 * columns + rows**2 / 9).astype(np.float32))
    options = [word.replace("|", " ") for word in MADE[request.param].split()]
    run("gdal_translate", *options, tmp_path / "plain.tif", tmp_path / request.param)
    return tmp_path / request.param


def test_a_bake_lies_where_its_source_does(source, tmp_path):
    before, baked = info(source), tmp_path / "out/height.tif"
    width, height = before["size"]
    orogen("new", "--from", source, "-o", tmp_path / "p.ron")
    bare = [tmp_path / "p.ron", "--set", "crags.amplitude=0", "--maps", "height"]
    orogen("bake", *bare, "--size", f"{width}x{height}", "-o", baked.parent)
    after = info(baked)
    assert system(baked) == system(source) and after["bands"][0]["unit"] in ("m", "metre")

    corners = [{tuple(np.round(it, 6)) for it in each["cornerCoordinates"].values()} for each in (before, after)]
    assert corners[0] == corners[1]
    place = centre(before["geoTransform"], width // 3, height // 4)
    unit = 1200 / 3937 if "ft" in "".join(system(source)) else 1
    assert height_at(baked, *place) == pytest.approx(unit * height_at(source, *place), abs=0.05)

    # The last tile's last sample is the source's, at any size.
    orogen("bake", *bare, "--size", "20x30", "--tiles", "3x2", "--tile", "2,1", "-o", baked.parent)
    tile = info(baked.with_stem("height_x2_y1"))["geoTransform"]
    assert centre(tile, 19, 29) == pytest.approx(centre(after["geoTransform"], width - 1, height - 1), rel=1e-12)
    middle = centre(after["geoTransform"], 2 * (width - 1) / 3, (height - 1) / 2)
    assert centre(tile, 0, 0) == pytest.approx(middle, rel=1e-12)
