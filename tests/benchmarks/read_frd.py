"""Read the mesh and every value of a CalculiX result, and print the time that it took.

Usage: read_frd.py resuport|pyvista-frd-reader SOURCE. Imports are not timed.
"""

import json
import sys
import time
from importlib import import_module


def by_resuport(module, source):
    """Read every field at every step."""
    with module.open_study(source) as study:
        count = study.meshes[0].mesh.node_count
        for result in study.results:
            for field in result.fields:
                for step in field.steps:
                    field.dense(step, count)


def by_frd_reader(module, source):
    """Read every array at every step, through its core: no VTK grid is built."""
    file = module.NativeFile(source)
    for step in range(file.n_steps):
        for rank in range(file.n_arrays(step)):
            file.array(step, rank)


READERS = {
    "resuport": ("resuport", by_resuport),
    "pyvista-frd-reader": ("pyvista_frd", by_frd_reader),
}

if __name__ == "__main__":
    module_name, read = READERS[sys.argv[1]]
    imported = import_module(module_name)
    start = time.process_time()
    read(imported, sys.argv[2])
    print(json.dumps({"seconds": time.process_time() - start}))
