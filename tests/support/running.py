"""Shorthands for exporting in tests."""

import resuport
from resuport.cli import run


def exported(study, path, selection=None, **options):
    """Write `path` and give it back."""
    resuport.export(study, path, selection, options=options, force=True)
    return path


def notices(study, selection=None, format="ideas", **options):
    """The total count of each kind of notice."""
    counts = {}
    for notice in resuport.make_plan(study, selection, format=format, options=options).notices:
        counts[notice.kind] = counts.get(notice.kind, 0) + notice.count
    return counts


def status(*arguments):
    """Run the command line and give its exit status."""
    try:
        run([str(argument) for argument in arguments])
    except SystemExit as stop:
        return stop.code
    raise AssertionError("the command did not exit")


def datasets(path):
    """The number and the lines of each dataset of a universal file, split without our reader."""
    found, current = [], None
    for line in path.read_text("utf-8").split("\n"):
        if line.rstrip() == "    -1":
            current = [] if current is None else found.append((int(current[0][:6]), current[1:]))
        elif current is not None:
            current.append(line)
    return found
