"""Small studies solved by Code_Aster 14.6, one for each family of element, with its answers."""

import tarfile
from pathlib import Path

ARCHIVES = Path(__file__).resolve().parents[1] / "data" / "elements"


def study_folder(name, tmp_path):
    """Unpack a study: `study.comm`, `mesh.mail`, the `result*.rmed` files and the answers."""
    folder = tmp_path / name
    folder.mkdir()
    with tarfile.open(ARCHIVES / f"{name}.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / Path(member.name).name).write_bytes(archive.extractfile(member).read())
    return folder
