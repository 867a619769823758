"""The part of the benchmark that reads CalculiX results."""

from statistics import median

from bench import figures_of, line

READERS = ("resuport", "pyvista-frd-reader")


def calculix(bench):
    """A text .frd against pyvista-frd-reader, and the memory that ten times the frames take."""
    edge = round(0.6 * bench.edge)
    sources = {
        frames: bench.model(
            f"block-{edge}-{frames}.frd", "make_frd.py", "--edge", edge, "--frames", frames
        )
        for frames in (3, 30)
    }
    seconds = {name: [] for name in READERS}
    for _ in range(bench.repeats or 5):
        for name in READERS:
            seconds[name].append(figures_of("read_frd.py", name, sources[3])["seconds"])
    ours, theirs = (median(seconds[name]) for name in READERS)
    work = f"Reading a text .frd of {sources[3].stat().st_size / 1e6:.0f} MB"
    line(f"{work} by pyvista-frd-reader", f"{theirs:.2f} s of processor time")
    line(work, f"{ours:.2f} s of processor time", f"{theirs / ours:.2f}x its speed")

    runs = bench.measure(
        {frames: bench.export(path) for frames, path in sources.items()}, repeats=3
    )
    line("Its 3 frames to I-DEAS", runs[3])
    line(
        "30 frames to I-DEAS", runs[30], f"{runs[30].megabytes / runs[3].megabytes:.2f}x the memory"
    )
