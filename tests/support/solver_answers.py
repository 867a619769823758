"""Post-processing questions on small studies, with the answers of Code_Aster 14.6.

The project holds two of the studies. The others are used when they are beside the checkout.
"""

import json
import tarfile
from functools import cache
from pathlib import Path

import pytest

from support.corpus import SHARED

ARCHIVES = Path(__file__).resolve().parents[1] / "data" / "answers"
FURTHER = SHARED / "solver" / "answers"


@cache
def _files_by_study():
    studies = {}
    for folder in sorted(FURTHER.glob("*/")):
        studies[folder.name] = {path.name: path.read_bytes() for path in folder.iterdir()}
    for path in sorted(ARCHIVES.glob("*.tar.xz")):
        with tarfile.open(path) as archive:
            members = filter(tarfile.TarInfo.isfile, archive)
            files = {Path(each.name).name: archive.extractfile(each).read() for each in members}
        studies[path.name.removesuffix(".tar.xz")] = files
    return studies


def questions(kind):
    """One test parameter for each question of a kind: the name of its study, and the question."""
    return [
        pytest.param(name, question, id=f"{name}-{question['id']}")
        for name, files in _files_by_study().items()
        for question in json.loads(files["answers.json"])
        if question["kind"] == kind
    ]


def answers_folder(name, tmp_path):
    """Unpack a study: `study.comm`, `result.rmed`, `answer.rmed` and maybe `target.med`."""
    folder = tmp_path / name
    folder.mkdir()
    for file_name, content in _files_by_study()[name].items():
        (folder / file_name).write_bytes(content)
    return folder
