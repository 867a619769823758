"""Six small studies run in Code_Aster 14.6, each with the file of every IMPR_RESU call."""

import tarfile
from pathlib import Path

ARCHIVES = Path(__file__).resolve().parents[1] / "data" / "prints"


def printed_study(name, parent):
    """Unpack a study: `study.comm`, `mesh.mail`, `result.rmed`, and the solver's `fort.N`."""
    folder = parent / name
    folder.mkdir()
    with tarfile.open(ARCHIVES / f"{name}.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / Path(member.name).name).write_bytes(archive.extractfile(member).read())
    return folder
