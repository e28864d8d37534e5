"""Prints the milliseconds that MaterialX takes to generate GLSL for a graph of so many nodes."""

import sys
import time

import MaterialX as mx
from MaterialX import PyMaterialXGenGlsl, PyMaterialXGenShader


def main(count: int) -> None:
    document, library, paths = mx.createDocument(), mx.createDocument(), mx.getDefaultDataSearchPath()
    mx.loadLibraries(mx.getDefaultDataLibraryFolders(), paths, library)
    document.setDataLibrary(library)
    graph = document.addNodeGraph("terrain")
    total = graph.addNode("constant", "s0", "float")
    for at in range(1, count // 3 + 1):
        noise = graph.addNode("noise2d", f"n{at}", "float")
        noise.setInputValue("pivot", float(at))
        scaled = graph.addNode("multiply", f"m{at}", "float")
        scaled.setConnectedNode("in1", noise)
        scaled.setInputValue("in2", 0.5)
        before, total = total, graph.addNode("add", f"s{at}", "float")
        total.setConnectedNode("in1", before)
        total.setConnectedNode("in2", scaled)
    output = graph.addOutput("out", "float")
    output.setConnectedNode(total)

    generator = PyMaterialXGenGlsl.GlslShaderGenerator.create()
    context = PyMaterialXGenShader.GenContext(generator)
    context.registerSourceCodeSearchPath(paths)
    times = []
    for _ in range(9):
        began = time.perf_counter()
        generator.generate("terrain", output, context)
        times.append(time.perf_counter() - began)
    print(1e3 * min(times))


if __name__ == "__main__":
    main(int(sys.argv[1]))
