"""A result read as another kind of analysis."""

import numpy as np

from support.models import known, zoo_study


def test_another_analysis_renames_the_access_value_and_keeps_the_values():
    study = zoo_study()
    mesh, modal = study.meshes[0].mesh, study.results[0].as_analysis("modal")
    assert [step.access for step in modal.steps][-1] == {"mode": 5, "frequency": 0.5}
    assert np.array_equal(
        modal.fields[0].dense(modal.steps[-1], mesh.node_count), known(mesh.coordinates, 3, 0.5)
    )
