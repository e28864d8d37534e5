"""A bake on a cluster gives the files of a single process."""

import subprocess
import sys
import time

import psutil
from conftest import OROGEN, ROOT, orogen, project
from distributed import Client, LocalCluster

NODES = """
    "hills": (kind: "noise/fbm", values: {"wavelength": 400, "amplitude": 120}),
    "eroded": (kind: "erosion/hydraulic", values: {"resolution": 400}, links: {"height": "hills"}),
    "out": (kind: "output/terrain", links: {"height": "eroded"}),
"""


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def kill_in_mid_tile(worker, folder, driver):
    """Kills the worker and its bake, as a power cut would, once that has files half written."""
    while driver.poll() is None:
        try:
            for bake in worker.children() if (folder / ".finished").exists() else []:
                if any(".orogen-" in file.path and str(folder) in file.path for file in bake.open_files()):
                    worker.kill()
                    bake.kill()
                    return True
        except psutil.NoSuchProcess:
            pass
        time.sleep(0.005)
    return False


def test_two_workers_with_one_killed_give_the_same_files(tmp_path):
    options = [project(tmp_path / "p.ron", NODES), "--size", 257, "--tiles", "3x3", "--preset", "unity"]
    orogen("bake", *options, "--no-cache", "-o", tmp_path / "alone")
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        command = [sys.executable, ROOT / "scripts/bake_on_dask.py", *options, "-o", tmp_path / "shared"]
        command += ["--scheduler", cluster.scheduler_address, "--orogen", OROGEN, "--cache", tmp_path / "cache"]
        pids = client.run(lambda: psutil.Process().pid).values()
        with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, text=True) as driver:
            assert kill_in_mid_tile(psutil.Process(min(pids)), tmp_path / "shared", driver)
            printed, _ = driver.communicate(timeout=600)
    assert driver.returncode == 0 and "Unity: Terrain Size" in printed
    shared, alone = contents(tmp_path / "shared"), contents(tmp_path / "alone")
    assert shared.keys() == alone.keys() and [name for name in alone if shared[name] != alone[name]] == []


def test_a_failure_is_reported_with_its_cause(tmp_path):
    command = [sys.executable, ROOT / "scripts/bake_on_dask.py", "--workers", "1", "--orogen", OROGEN, "--tiles", "2"]
    result = subprocess.run([*command, "none.ron", "--size", "9", "-o", tmp_path], capture_output=True, check=False)
    assert result.returncode == 1 and b"cannot read none.ron" in result.stderr.splitlines()[-1]
