"""The part of the benchmark on paths and other meshes."""

from bench import line, script


def sampling(bench):
    """A path through the block, and the block mapped onto another, against pyvista."""
    source = bench.block()
    target = bench.block(edge=bench.edge * 3 // 5)
    runs = bench.measure(
        {
            "plain": bench.export(source, suffix=".med"),
            "path": bench.export(source, "--path", "0:0:0:1.33:1.33:1.33", suffix=".med"),
            "pyvista": script("pyvista_sample.py", source, target, bench.out / "out.vtu"),
            "onto": bench.export(source, "--onto", target, suffix=".vtu"),
        }
    )
    line("The block to MED", runs["plain"])
    line("A path on its diagonal", runs["path"], f"{runs['path'].times(runs['plain'])} that time")
    line("pyvista: read, sample and save", runs["pyvista"])
    line("Onto a coarser block", runs["onto"], f"{runs['onto'].times(runs['pyvista'])} that time")
