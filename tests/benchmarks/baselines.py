"""What a user would script without Resuport. Each job imports only what it needs.

Usage: baselines.py JOB SOURCE [OUTPUT]
"""

import os
import sys
from pathlib import Path

FIELD = "RESU____DEPL"
VALUES = b"/NOE/MED_NO_PROFILE_INTERNAL/CO"
NODE = 77


def medcoupling_history(source):
    """Print one node's history."""
    import medcoupling as mc

    for step in mc.MEDFileFieldMultiTS(source, FIELD):
        print(step.getTime()[2], *step.getUndergroundDataArray().getTuple(NODE))


def _steps(source):
    """The time and the (components, nodes) of each step, by h5py's quickest calls, unchecked."""
    import h5py
    import numpy as np
    from h5py import h5a, h5d, h5s, h5t

    names = []
    time = np.zeros(())
    with h5py.File(source) as file:
        field = file["CHA"][FIELD].id
        field.links.iterate(names.append)
        for name in names:
            h5a.open(field, b"PDT", obj_name=name).read(time, mtype=h5t.NATIVE_DOUBLE)
            dataset = h5d.open(field, name + VALUES)
            values = np.empty(dataset.shape)
            dataset.read(h5s.ALL, h5s.ALL, values, mtype=h5t.NATIVE_DOUBLE)
            yield float(time), values.reshape(3, -1)


def h5py_history(source):
    """Print one node's history."""
    for time, values in _steps(source):
        print(time, *values[:, NODE].tolist())


def h5py_text(source, output):
    """Write each step's label and value records, by one Python formatting for each step."""
    with Path(output).open("w") as stream:
        template = ""
        for time, values in _steps(source):
            labels = range(1, values.shape[1] + 1)
            template = template or "".join(f"{label:10}\n%13.5E%13.5E%13.5E\n" for label in labels)
            stream.write(f"{time:13.5E}\n" + template % tuple(values.T.ravel().tolist()))
        stream.flush()
        os.fsync(stream.fileno())


def h5py_rewrite(source, output):
    """Write each step's groups, attributes and values, by h5py's usual calls."""
    import h5py
    import numpy as np

    profile = "MED_NO_PROFILE_INTERNAL"
    with h5py.File(output, "w") as file:
        field = file.create_group(f"CHA/{FIELD}", track_order=True)
        for order, (time, values) in enumerate(_steps(source), 1):
            step = field.create_group(f"{order:020d}{order:020d}")
            step.attrs.update(NDT=order, NOR=order, PDT=time, RDT=-1, ROR=-1)
            nodes = step.create_group("NOE")
            nodes.attrs.update(GAU=np.bytes_(""), PFL=np.bytes_(profile))
            holder = nodes.create_group(profile)
            holder.attrs.update(GAU=np.bytes_(""), NBR=values.shape[1], NGA=1)
            holder["CO"] = values.ravel()
        file.flush()
        os.fsync(file.id.get_vfd_handle())


def h5py_read(source):
    """Read every array once."""
    import h5py

    def read(_, node):
        if isinstance(node, h5py.Dataset):
            node[...]

    with h5py.File(source) as file:
        file["CHA"].visititems(read)


def medcoupling_mesh(source, output=None):
    """Read a mesh with its groups, and write it again if an output is given."""
    import medcoupling as mc

    mesh = mc.MEDFileUMesh(source)
    if output:
        mesh.write(output, 2)


def meshio_convert(source, output):
    """Convert a file with meshio++."""
    import meshioplusplus

    meshioplusplus.write(output, meshioplusplus.read(source))


def pyuff_read(source):
    """Read every dataset of a universal file."""
    import pyuff

    pyuff.UFF(source).read_sets()


JOBS = {
    "medcoupling-history": medcoupling_history,
    "medcoupling-mesh": medcoupling_mesh,
    "h5py-history": h5py_history,
    "h5py-text": h5py_text,
    "h5py-rewrite": h5py_rewrite,
    "h5py-read": h5py_read,
    "meshio-convert": meshio_convert,
    "pyuff-read": pyuff_read,
}

if __name__ == "__main__":
    JOBS[sys.argv[1]](*sys.argv[2:])
