"""Each stated limit, just under and far over, and a hostile disk. Run them with scripts/check-exports -m trial."""

import gzip
import os
import resource
import struct
import subprocess
import zlib

import pytest
from conftest import OROGEN, ROOT, project
from PIL import Image

pytestmark = pytest.mark.trial

HILLS = '"h": (kind: "noise/fbm"), "out": (kind: "output/terrain", links: {"height": "h"})'


def capped(*arguments, gib=2, seconds=60, before=()):
    """The caps turn a hang or a runaway into a failure."""

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (gib << 30, gib << 30))

    command = [str(word) for word in (*before, OROGEN, *arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, timeout=seconds, preexec_fn=cap)


def works(*arguments, **caps):
    result = capped(*arguments, **caps)
    assert result.returncode == 0, (result.stdout + result.stderr)[-2000:]


def refused(cause, *arguments, **caps):
    result = capped(*arguments, **caps)
    said = result.stdout + result.stderr
    assert result.returncode == 1 and cause in said, (result.returncode, said[-2000:])


def baking(path, wire):
    return "bake", path, "--node", wire, "--size", "8", "-o", path.with_name("a.tif")


def chain(start, count, link):
    nodes = (f'"n{at}": {link.replace("@", f"n{at - 1}")},' for at in range(1, count + 1))
    return f'"n0": {start}, {" ".join(nodes)} "out": (kind: "output/terrain", links: {{"height": "n{count}"}})'


def nested(path, depth, uses=1):
    def group(at):
        kind = f"group/g{at + 1}" if at < depth else "noise/fbm"
        inner = "".join(f'"u{use}": (kind: "{kind}"),' for use in range(uses))
        total = f'"sum": (kind: "math/add", links: {{"a": "u0", "b": "u{uses - 1}"}})'
        return f'"g{at}": (outputs: [(name: "it", type: Float, link: "sum")], nodes: {{{inner} {total}}}),'

    groups = "".join(group(at) for at in range(1, depth + 1))
    return project(path, HILLS.replace("noise/fbm", "group/g1"), rest=f"groups: {{{groups}}},")


def test_size_of_a_project(tmp_path):
    path = project(tmp_path / "p.ron", HILLS)
    path.write_text(path.read_text() + "// padding\n" * ((64 << 20) // 11 - 100))
    works("compile", path)
    os.truncate(path, 100 << 30)
    refused("64 MiB", "check", path)


def test_nodes(tmp_path):
    def added(count):
        return project(tmp_path / "p.ron", chain('(kind: "noise/fbm")', count, '(kind: "math/add", links: {"a": "@"})'))

    works("compile", added(49_900))
    refused("50,000", "check", added(500_000))
    refused("50,000", "check", nested(tmp_path / "p.ron", 30, uses=2))


def test_groups(tmp_path):
    works("compile", nested(tmp_path / "p.ron", 32))
    refused("32", "check", nested(tmp_path / "p.ron", 20_000))
    path = nested(tmp_path / "p.ron", 1)
    path.write_text(path.read_text().replace("noise/fbm", "group/g1"))
    refused("itself", "check", path)


def test_cells(tmp_path):
    path = project(tmp_path / "p.ron", HILLS)
    refused("2^30", "bake", path, "--node", "h", "--size", "1000000", "-o", tmp_path / "a.tif")
    refused("2^30", "bake", path, "--size", "1000000", "-o", tmp_path / "maps")
    refused("2^30", "render", path, "--size", "1000000x1000000", "-o", tmp_path / "a.png")
    (tmp_path / "a.asc").write_text("ncols 900000\nnrows 900000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3")
    refused("2^30", "info", tmp_path / "a.asc")


def test_a_bake_and_a_file_of_nearly_the_most_cells(tmp_path):
    path = project(tmp_path / "p.ron", '"h": (kind: "input/position")')
    works("bake", path, "--node", "h.x", "--size", "32767", "-o", tmp_path / "a.tif", gib=12, seconds=600)
    works("info", tmp_path / "a.tif", gib=12, seconds=600)
    (tmp_path / "a.tif").unlink()


def test_samples_across_tiles(tmp_path):
    bake = ["bake", project(tmp_path / "p.ron", HILLS), "--size", "129", "--tile", "0,0", "-o", tmp_path / "maps"]
    works(*bake, "--tiles", "65000x1")
    refused("8388608", *bake, "--tiles", "4000000x4000000")


def test_a_picture_that_decodes_to_too_much(tmp_path):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = chunk(b"IHDR" + struct.pack(">IIBBBBB", 30_000, 30_000, 16, 6, 0, 0, 0))
    rest = chunk(b"IDAT" + zlib.compress(bytes(999))) + chunk(b"IEND")
    (tmp_path / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n" + header + rest)
    refused("2 GiB", "info", tmp_path / "a.png")


def test_an_archive_that_unpacks_to_too_much(tmp_path):
    (tmp_path / "a.raw.gz").write_bytes(gzip.compress(bytes(64 << 20)) * 800)
    refused("5 GiB", "info", tmp_path / "a.raw.gz", gib=12, seconds=120)


def test_scanned_sets(tmp_path):
    def mixed(count):
        nodes = '"m0": (kind: "material/pbr"),'
        for at in range(1, count + 1):
            (tmp_path / f"s{at}").mkdir(exist_ok=True)
            Image.new("RGB", (8, 8), (at % 256, at // 256, 0)).save(tmp_path / f"s{at}/color.png")
            nodes += f'"s{at}": (kind: "material/scan", values: {{"path": "s{at}"}}),'
            nodes += f'"m{at}": (kind: "blend/linear", links: {{"base": "m{at - 1}", "top": "s{at}"}}),'
        return baking(project(tmp_path / "p.ron", nodes), f"m{count}")

    works(*mixed(128), gib=6, seconds=600)
    refused("128", *mixed(1000))


def test_points(tmp_path):
    def ramp(count):
        stops = ", ".join(f"({at / count}, 0.5)" for at in range(count))
        return project(tmp_path / "p.ron", f'"r": (kind: "color/ramp", values: {{"ramp": [{stops}]}})')

    works(*baking(ramp(1024), "r"))
    refused("1024", "check", ramp(1_000_000))


def test_caches_within_caches(tmp_path):
    def slopes(count):
        return project(
            tmp_path / "p.ron", chain('(kind: "noise/fbm")', count, '(kind: "terrain/slope", links: {"height": "@"})')
        )

    works(*baking(slopes(63), "n63"), gib=6, seconds=600)
    refused("32", "check", slopes(10_000))


def test_evaluations_that_cannot_be_cached(tmp_path):
    def untiled(count):
        link = '(kind: "material/untile", links: {"material": "@"})'
        nodes = chain('(kind: "pattern/cells")', count, link).replace('{"height"', '{"material"')
        return baking(project(tmp_path / "p.ron", nodes), f"n{count}")

    works(*untiled(7), gib=6)
    refused("4096", *untiled(1000))


def test_empty_and_truncated_projects(tmp_path):
    whole, path = (ROOT / "projects/alpine.ron").read_bytes().rstrip(), tmp_path / "p.ron"
    for length in [0, *range(1, len(whole), 97)]:
        path.write_bytes(whole[:length])
        refused("p.ron", "compile", path)
        assert path.read_bytes() == whole[:length]


@pytest.mark.parametrize(
    ("spoil", "cause"), [("cat /dev/zero > $0/rest", "No space left"), ("mount -o remount,ro $0", "Read-only")]
)
def test_a_disk_that_cannot_be_written(tmp_path, spoil, cause):
    disk, path = tmp_path / "disk", project(tmp_path / "p.ron", HILLS)
    disk.mkdir()
    # A disk of 1 MiB that only this command sees. It exits with 9 if the earlier files are not left alone.
    script = f"""mount -t tmpfs -o size=1m none $0 && echo old | tee $0/height.tif $0/p.ron $0/a.png $0/terrain.wgsl
        {spoil}; before=$(ls -A $0; cksum $0/*); "$@"; code=$?
        [ "$before" = "$(ls -A $0; cksum $0/*)" ] && exit $code || exit 9"""
    before = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, disk]
    refused(cause, "bake", path, "--size", "256", "-o", disk, before=before)
    refused(cause, "bake", path, "--node", "h", "--size", "256", "-o", disk / "height.tif", before=before)
    refused(cause, "render", path, "--size", "64x64", "-o", disk / "a.png", before=before)
    refused(cause, "export", path, "-o", disk, before=before)
    refused(cause, "new", "--force", "-o", disk / "p.ron", before=before)
