"""The parts of the benchmark that look for a cost that grows faster than the job."""

from bench import MODERN, RESUPORT, line, script

_CALL = "IMPR_RESU(FORMAT='IDEAS', UNITE=30, RESU=_F(RESULTAT=RESU, NUME_ORDRE={order}))\n"
_BLOCK = """\
RESU = STAT_NON_LINE(reuse=RESU)
RESU = CALC_CHAMP(reuse=RESU, RESULTAT=RESU, CRITERES='SIEQ_NOEU', NUME_ORDRE={order})
IMPR_RESU(FORMAT='IDEAS', RESU=_F(RESULTAT=RESU, NOM_CHAM='SIEQ_NOEU', NUME_ORDRE={order}))
"""


def _variables(bench, count, *options):
    """A small block with that many internal variables at Gauss points."""
    edge = max(2, bench.edge // 4)
    name = "-".join(["variables", str(edge), str(count), *options]) + ".med"
    flags = [f"--{option}" for option in options]
    return bench.model(name, "make_variants.py", "--edge", edge, "--variables", count, *flags)


def components(bench):
    """Ten times the components, to Gmsh."""
    few = "VARI_ELGA of 20 components to Gmsh"
    many = "VARI_ELGA of 200 components to Gmsh"
    commands = {
        few: bench.export(_variables(bench, 20), suffix=".msh"),
        many: bench.export(_variables(bench, 200), suffix=".msh"),
    }
    runs = bench.measure(commands, repeats=3)
    line(few, runs[few])
    line(many, runs[many], f"{runs[many].times(runs[few])} the time of 20")
    bench.compare_with_earlier(commands, runs)


def fields(bench):
    """Four times the Gauss-point fields, each of which gets a notice with a remedy."""
    sources = {
        count: bench.model(
            f"fields-{count}.med", "make_variants.py", "--edge", 2, "--fields", count
        )
        for count in (100, 400)
    }
    jobs = {"to I-DEAS": bench.export, "in `resuport info`": lambda path: (RESUPORT, "info", path)}
    for job, command in jobs.items():
        commands = {f"{n} Gauss-point fields {job}": command(path) for n, path in sources.items()}
        runs = bench.measure(commands, repeats=3)
        few, many = commands
        line(few, runs[few])
        line(many, runs[many], f"{runs[many].times(runs[few])} the time of 100")
        bench.compare_with_earlier(commands, runs)


def gzip(bench):
    """A compressed source, against a plain one and the time to decompress it once."""
    packed = _variables(bench, 60, "gzip")
    name = "60 components to I-DEAS, from a gzip-compressed MED"
    ours = {name: bench.export(packed)}
    baselines = {
        "plain": bench.export(_variables(bench, 60)),
        "unpack": script("baselines.py", "h5py-read", packed),
    }
    runs = bench.measure(ours | baselines, repeats=3)
    line("Decompressing the file once with h5py", runs["unpack"])
    line(name, runs[name], f"{runs[name].times(runs['plain'])} the same from a plain MED")
    bench.compare_with_earlier(ours, runs)


def calls(bench):
    """Ten times the calls on one unit of a command file."""
    source = bench.model("history-100.rmed", "make_history.py", "--steps", 100)
    commands = {}
    for count in (10, 100):
        path = bench.folder / f"calls-{count}.comm"
        path.write_text("".join(_CALL.format(order=order) for order in range(1, count + 1)))
        unit = f"30={bench.out / 'out.unv'}"
        command = (RESUPORT, "run", path, "--source", source, "--unit", unit)
        commands[f"{count} calls on one unit"] = command
    runs = bench.measure(commands)
    few = runs["10 calls on one unit"]
    many = runs["100 calls on one unit"]
    line("10 calls on one unit", few)
    line("100 calls on one unit", many, f"{many.times(few)} the time of 10")
    bench.compare_with_earlier(commands, runs)


def computing_calls(bench):
    """Ten times the blocks of `reuse`, CALC_CHAMP and IMPR_RESU, on a result of as many steps."""
    commands = {}
    for count in (30, 100, 300):
        source = bench.block(2, steps=count)
        path = bench.folder / f"blocks-{count}.comm"
        blocks = "".join(_BLOCK.format(order=order) for order in range(1, count + 1))
        path.write_text(f"RESU = STAT_NON_LINE()\n{blocks}")
        unit = f"30={bench.out / 'out.unv'}"
        command = (RESUPORT, "run", path, "--source", source, "--unit", unit)
        commands[f"{count} blocks of CALC_CHAMP and IMPR_RESU"] = command
    runs = bench.measure(commands, repeats=3)
    fewest = runs[next(iter(commands))]
    for name in commands:
        line(name, runs[name], f"{runs[name].times(fewest)} the time of 30")
    bench.compare_with_earlier(commands, runs)


def groups(bench):
    """A mesh of 5,000 groups, against MEDCoupling."""
    source = bench.model("groups-5000.med", "make_variants.py", "--edge", 30, "--groups", 5000)
    opening = "`resuport info` on 5,000 groups"
    writing = "5,000 groups from MED to MED"
    ours = {
        opening: (RESUPORT, "info", source),
        writing: bench.export(source, suffix=".med"),
    }
    baselines = {
        "read": script("baselines.py", "medcoupling-mesh", source),
        "write": script("baselines.py", "medcoupling-mesh", source, bench.out / "out.med"),
    }
    runs = bench.measure(ours | baselines, repeats=3)
    line(opening, runs[opening], f"{runs[opening].times(runs['read'])} MEDCoupling's reading")
    line(writing, runs[writing], f"{runs[writing].times(runs['write'])} MEDCoupling's")
    bench.compare_with_earlier(ours, runs)


def planning(bench):
    """Planning the export of a universal file, against reading all its values."""
    source = bench.converted(bench.block(bench.edge * 2 // 5, steps=10), ".unv", *MODERN)
    commands = {
        "plan": script("uses.py", "plan", source),
        "read": script("uses.py", "read", source),
    }
    runs = bench.measure(commands)
    name = f"Planning a universal file of {source.stat().st_size / 1e6:.0f} MB"
    line(name, runs["plan"], f"{runs['plan'].times(runs['read'])} reading all its values")


def memory(bench):
    """The two jobs that hold the most, against the I-DEAS export of the block."""
    mail = bench.converted(bench.block(), ".mail")
    cases = {
        "CASTEM with cell fields": bench.export(bench.block(elements=True), suffix=".sauv"),
        "The block from .mail to MED": bench.export(mail, suffix=".med"),
    }
    runs = bench.measure({"block": bench.export(bench.block()), **cases}, repeats=1)
    for name in cases:
        ratio = runs[name].megabytes / runs["block"].megabytes
        line(name, runs[name], f"{ratio:.2f}x the memory of the block to I-DEAS")
    bench.compare_with_earlier(cases, runs)
