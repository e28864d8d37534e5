#!/usr/bin/env python3
"""Bakes the tiles of a map set on a Dask cluster.

Every worker needs `orogen` and a GPU or Mesa, and must see the project and the output folder at the same paths.
Options that are not listed here, such as --size, --preset and --cache, go to `orogen bake`.
"""

import argparse
import logging
import os
import subprocess
import sys
from contextlib import ExitStack

from distributed import Client, KilledWorker, LocalCluster, as_completed


def run(command: list[str], folder: str) -> str:
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        raise RuntimeError(result.stderr.strip() or f"orogen ended with code {result.returncode}")
    return result.stdout


def bake(client: Client, command: list[str], columns: int, rows: int, retries: int) -> str:
    """Returns what a bake on one machine would print."""
    folder = os.getcwd()
    tiles = [f"{x},{y}" for y in range(rows) for x in range(columns)]
    futures = [client.submit(run, [*command, "--tile", tile], folder, retries=retries, pure=False) for tile in tiles]
    for count, future in enumerate(as_completed(futures), start=1):
        future.result()
        print(f"{count} of {len(tiles)} tiles", file=sys.stderr, flush=True)
    # This skips every tile that is whole, and clears away what killed workers left.
    return str(client.submit(run, command, folder, retries=retries, pure=False).result())


def local_cluster(workers: int) -> LocalCluster:
    return LocalCluster(n_workers=workers, threads_per_worker=1, dashboard_address=None, silence_logs=logging.CRITICAL)


def tile_counts(text: str) -> tuple[int, int]:
    columns, _, rows = text.lower().partition("x")
    return int(columns), int(rows or columns)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--tiles", required=True, type=tile_counts, metavar="CxR")
    cluster = parser.add_mutually_exclusive_group(required=True)
    cluster.add_argument("--scheduler", metavar="ADDRESS", help="of a running cluster")
    cluster.add_argument("--workers", type=int, metavar="N", help="start this many on this machine instead")
    parser.add_argument("--retries", type=int, default=3, metavar="N", help="for each tile (default: 3)")
    parser.add_argument("--orogen", default="orogen", metavar="PATH", help="the program, as the workers find it")
    options, rest = parser.parse_known_args()
    columns, rows = options.tiles
    command = [options.orogen, "bake", *rest, "--tiles", f"{columns}x{rows}"]
    try:
        with ExitStack() as stack:
            address = options.scheduler or stack.enter_context(local_cluster(options.workers))
            client = stack.enter_context(Client(address))
            print(bake(client, command, columns, rows, options.retries), end="")
    except (RuntimeError, OSError, KilledWorker) as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
