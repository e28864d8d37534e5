"""The peer for `cargo bench --bench erosion`: prints the seconds that fastscapelib takes over 50 steps.

The arguments are a file of square float32 heights, and the side of its world in metres.
"""

import math
import sys
import time

import fastscapelib as fs
import numpy as np

STEPS = 50
YEARS_IN_A_STEP = 2e4


def main(path: str, side: float) -> None:
    samples = np.fromfile(path, "<f4").astype(np.float64)
    count = math.isqrt(samples.size)
    heights = samples.reshape(count, count)
    grid = fs.RasterGrid.from_length([count, count], [side, side], fs.NodeStatus.FIXED_VALUE)
    graph = fs.FlowGraph(grid, [fs.SingleFlowRouter(), fs.MSTSinkResolver()])
    eroder = fs.SPLEroder(graph, k_coef=2e-5, area_exp=0.5, slope_exp=1.0, tolerance=1e-5)
    areas = np.empty_like(heights)

    began = time.perf_counter()
    for _ in range(STEPS):
        graph.update_routes(heights)
        graph.accumulate(areas, 1.0)
        heights = heights - eroder.erode(heights, areas, YEARS_IN_A_STEP)
    print(time.perf_counter() - began)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
