"""Values are read once, and stored until they are written."""

from dataclasses import replace

import pytest

from resuport import (
    OutputError,
    export,
)
from support.models import STEPS, known_field, study_of, zoo_mesh, zoo_study
from support.running import exported

MESH = zoo_mesh(["HEXA8"])


def with_patches(field, change):
    def patches(step):
        return tuple(change(patch, step) for patch in field.patches(step))

    return replace(field, patches=patches)


@pytest.mark.parametrize("suffix", [".msh", ".sauv"])
def test_values_are_read_once_however_many_components_there_are(tmp_path, suffix):
    reads = []

    def counted(patch, step):
        return patch.mapped(lambda values: reads.append(step) or values)

    field = known_field(MESH, "VARI_ELGA", "gauss_points", [f"V{rank}" for rank in range(1, 31)])
    exported(study_of(MESH, with_patches(field, counted)), tmp_path / f"out{suffix}")
    assert reads == list(STEPS)


def test_a_temporary_folder_that_cannot_be_used_is_named_as_the_cause(tmp_path, monkeypatch):
    monkeypatch.setattr("resuport.formats.writing.spool.MOST_BYTES_IN_MEMORY", 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    with pytest.raises(OutputError, match="stored in the temporary folder"):
        export(zoo_study(["QUAD4"]), tmp_path / "out.sauv")
    assert list(tmp_path.iterdir()) == []
