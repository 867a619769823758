"""Uses of the Python interface that are measured as whole processes.

Usage: uses.py read|plan SOURCE
"""

import sys

import resuport


def read(study):
    """Read every value."""
    for result in study.results:
        for field in result.fields:
            for step in field.steps:
                for patch in field.patches(step):
                    patch.values()


def plan(study):
    """Plan the export of everything."""
    resuport.make_plan(study)


if __name__ == "__main__":
    use = {"read": read, "plan": plan}[sys.argv[1]]
    use(resuport.open_study(sys.argv[2]))
