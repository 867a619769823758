"""The parts of the benchmark that use the long transient."""

from bench import RESUPORT, line, script


def curves(bench):
    """One node's history, `info` and the last step, against scripts that read that history."""
    source = bench.history()
    node = ("--node", "78")
    released = {
        "One node's history": bench.export(source, *node, suffix=".csv"),
        "`resuport info`": (RESUPORT, "info", source),
        "The last step to I-DEAS": bench.export(source, "--order", "last"),
    }
    ours = released | {
        "One node's history as columns": bench.export(
            source, *node, "--csv-layout", "history", suffix=".csv"
        ),
        "One node's history as dataset 58": bench.export(source, *node, "--ideas-results", "58"),
    }
    baselines = {
        "MEDCoupling": script("baselines.py", "medcoupling-history", source),
        "h5py": script("baselines.py", "h5py-history", source),
    }
    runs = bench.measure(baselines | ours)
    for name in baselines:
        line(f"One node's history by a script on {name}", runs[name])
    for name in ours:
        ratios = [f"{runs[name].times(runs[baseline])} {baseline}" for baseline in baselines]
        line(name, runs[name], "; ".join(ratios))
    bench.compare_with_earlier(released, runs)


def history(bench):
    """All the steps to I-DEAS and to MED, against plain scripts that write as much."""
    source = bench.history()
    ours = {
        "All steps to I-DEAS": bench.export(source),
        "All steps to MED": bench.export(source, suffix=".med"),
    }
    baselines = {
        "All steps to I-DEAS": script("baselines.py", "h5py-text", source, bench.out / "out.unv"),
        "All steps to MED": script("baselines.py", "h5py-rewrite", source, bench.out / "out.med"),
    }
    scripted = {f"{name} by a script on h5py": command for name, command in baselines.items()}
    runs = bench.measure(ours | scripted, repeats=3)
    for name in ours:
        baseline = runs[f"{name} by a script on h5py"]
        line(f"{name} by a script on h5py", baseline)
        line(name, runs[name], f"{runs[name].times(baseline)} the script")
    bench.compare_with_earlier(ours, runs)
