"""Speed and memory as ratios to baselines of the same run. Start it with packaging/benchmark."""

import argparse
import tempfile
from pathlib import Path

import block_parts
import calculix_parts
import combining_parts
import growth_parts
import history_parts
import sampling_parts
import wizard_parts
from bench import Bench

PARTS = {
    part.__name__: part
    for part in (
        block_parts.ideas,
        block_parts.formats,
        block_parts.scaling,
        block_parts.selection,
        block_parts.reading,
        block_parts.awkward,
        block_parts.computed,
        block_parts.transforming,
        sampling_parts.sampling,
        calculix_parts.calculix,
        combining_parts.axes,
        combining_parts.combinations,
        history_parts.curves,
        history_parts.history,
        growth_parts.components,
        growth_parts.fields,
        growth_parts.gzip,
        growth_parts.calls,
        growth_parts.computing_calls,
        growth_parts.groups,
        growth_parts.planning,
        growth_parts.memory,
        wizard_parts.wizard,
    )
}


def parse_arguments():
    """The command line, checked."""
    listing = "\n".join(f"  {name:12}{part.__doc__}" for name, part in PARTS.items())
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"parts:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="the parts to run; all by default")
    parser.add_argument("--edge", type=int, default=100, help="cells along the block's edge")
    parser.add_argument("--steps", type=int, default=5000, help="steps of the long transient")
    parser.add_argument("--folder", type=Path, help="keep the models there; it needs about 15 GB")
    parser.add_argument("--earlier", type=Path, metavar="PATH", help="a checkout to compare with")
    parser.add_argument("--repeats", type=int, help="runs of each command, of which one is kept")
    arguments = parser.parse_args()
    for name in arguments.parts:
        if name not in PARTS:
            parser.error(f"no part {name}; the parts are {', '.join(PARTS)}")
    if arguments.earlier and not (arguments.earlier / "engine/resuport").is_dir():
        parser.error(f"{arguments.earlier} is not a checkout of Resuport")
    return arguments


def main():
    """Print the table of the chosen parts."""
    arguments = parse_arguments()
    if arguments.folder:
        arguments.folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=arguments.folder) as scratch:
        bench = Bench(
            folder=arguments.folder or Path(scratch),
            out=Path(scratch) / "out",
            edge=arguments.edge,
            steps=arguments.steps,
            earlier=arguments.earlier,
            repeats=arguments.repeats,
        )
        print("| Work | Measured | Ratio |\n|---|---|---|")
        for name in arguments.parts or PARTS:
            PARTS[name](bench)


if __name__ == "__main__":
    main()
