"""Real files from other people's work."""

import importlib.util
import re
import sys
from functools import cache

import numpy as np
import pytest
import pyuff

import resuport
from resuport import Selection, SelectionError, SourceError, open_study
from resuport.formats.registry import FORMATS
from support.corpus import SHARED, corpus_file, corpus_index, corpus_params, needs_corpus
from support.running import datasets, exported, notices

NO_CELL_LEFT = {
    "UsesCase_MEDstructElement_1.med": "structural",
    "cas_defaut_domaine_fluide.med": "polyhedra",
    "padderoutput.med": "structural",
}
ONLY_NODAL_FIELDS_LEFT = {("slice.med", name): "polygons" for name in ("aster", "calculix")}
REACTION_TYPE = 9
CHECKED = [
    pytest.param(row["file"], row["check_mesh"], id=row["file"])
    for row in corpus_index()
    if row["check_mesh"] and row["file"].removeprefix("med/") not in NO_CELL_LEFT
]
REFUSED = {
    "pointe_nomorereadable21.med": "MED 2.1",
    **dict.fromkeys(("binary8byte.uff", "sample_dataset58_psd.uff"), "function data only"),
    "zzzz102b.mail": "not a keyword of a Code_Aster mesh",
    **dict.fromkeys(
        ("Unittest_MEDparameter_1.med", "UsesCase_MEDfield_13.med", "UsesCase_MEDfield_17.med"),
        "no mesh",
    ),
    **dict.fromkeys(
        ("maill.00_nomesh.med", "test10.med236.med", "test10_f32_i32_int.med"), "no mesh"
    ),
    "test10_f32_i64_long.med": "no mesh",
}


@cache
def checker():
    spec = importlib.util.spec_from_file_location("check_unv", SHARED / "tools/check_unv.py")
    sys.modules["check_unv"] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def slots_with_reactions():
    """The checker's table, which expects DX to be a motion; the modern layout has reactions too."""
    slots = dict(checker().SLOTS)
    for name in ("DX", "DY", "DZ", "DRX", "DRY", "DRZ"):
        slot, types = slots[name]
        slots[name] = (slot, (*types, REACTION_TYPE))
    return slots


def with_mean_directions(expected_values):
    """The checker takes a plain mean of everything, but a principal direction has no sign.

    So each cell's mean direction is first put at all its Gauss points.
    """

    def expected(step, *others):
        stored = step.getUndergroundDataArray().toNumPyArray()
        starts = [rank for rank, name in enumerate(step.getInfo()) if name.startswith("VECT_")][::3]
        for _, pieces in step.getFieldSplitedByType():
            for _, (start, stop), _, rule in pieces:
                for column in starts if rule else ():
                    points = step.getLocalization(rule).getNumberOfGaussPoints()
                    vectors = stored[start:stop, column : column + 3].reshape(-1, points, 3)
                    directions = np.array([mean_direction(cell) for cell in vectors])
                    stored[start:stop, column : column + 3] = directions.repeat(points, axis=0)
        return expected_values(step, *others)

    return expected


def mean_direction(vectors):
    direction = vectors[0]
    for _ in range(2):
        direction = sum(each if each @ direction >= 0 else -each for each in vectors)
    return direction / (np.linalg.norm(direction) or 1)


def count_reactions(results):
    """The steps of the fields of nodal forces."""
    fields = [field for result in results for field in result.fields]
    return sum(len(field.steps) for field in fields if field.name in ("REAC_NODA", "FORC_NODA"))


def count_typed_as_reactions(path):
    """The nodal datasets whose definition record says that they hold reactions."""
    definitions = [lines[5].split() for number, lines in datasets(path) if number == 55]
    return sum(int(definition[3]) == REACTION_TYPE for definition in definitions)


@needs_corpus
@pytest.mark.parametrize("version", ["4", "5", "modern"])
@pytest.mark.parametrize(("name", "mesh"), [*CHECKED, pytest.param(None, "I_BEAM", id="sample")])
def test_the_ideas_export_equals_the_source_as_medcoupling_reads_it(
    name, mesh, version, sample, tmp_path, monkeypatch
):
    source = sample
    if name:
        source = corpus_file(name)
    expected_values = with_mean_directions(checker().expected_values)
    monkeypatch.setattr(checker(), "expected_values", expected_values)
    with open_study(source) as study:
        path = exported(study, tmp_path / "out.unv", Selection(mesh=mesh), ideas_version=version)
        if version == "modern":
            assert count_typed_as_reactions(path) == count_reactions(study.results_on(mesh))
            monkeypatch.setattr(checker(), "SLOTS", slots_with_reactions())
        faults, compared = checker().compare(str(source), path, mesh)
        assert faults == []
        assert compared > 0 or not study.results_on(mesh)
        if version == "modern":
            copy = exported(study, tmp_path / "out.med", Selection(mesh=mesh))
            assert checker().compare(str(copy), path, mesh) == ([], compared)


@pytest.mark.parametrize(
    "path", [*corpus_params("med"), *corpus_params("unv"), *corpus_params("mail")]
)
def test_a_file_exports_to_every_format_at_the_estimated_size_or_is_refused_with_its_cause(
    path, tmp_path
):
    if path.name in REFUSED:
        with pytest.raises(SourceError, match=REFUSED[path.name]):
            open_study(path)
        return
    with open_study(path) as study:
        entry = study.meshes[0]
        selection = Selection(mesh=entry.name)
        formats = list(FORMATS)
        if entry.placeholder:
            formats = ["ideas"]
        for name in formats:
            lost = NO_CELL_LEFT.get(path.name) or ONLY_NODAL_FIELDS_LEFT.get((path.name, name))
            if lost:
                with pytest.raises(SelectionError, match=lost):
                    resuport.make_plan(study, selection, format=name)
                continue
            plan = resuport.make_plan(study, selection, format=name)
            report = resuport.write_plan(plan, tmp_path / f"export{plan.format.suffixes[0]}")
            assert resuport.estimate_size(plan) == pytest.approx(report.size, rel=0.1), name


@pytest.mark.parametrize("path", corpus_params("unv"))
def test_a_universal_file_has_as_many_nodes_and_cells_as_it_has_records(path):
    text = path.read_bytes().decode("latin-1").replace("\r", "")
    nodes = cells = 0
    for number, *lines in (
        part.split("\n")[:-1] or [""] for part in re.split(r"(?m)^ {0,4}-1 *\n", text)
    ):
        number = number[:6].strip()
        nodes += len(lines) // {"15": 1, "781": 2, "2411": 2}.get(number, len(lines) + 1)
        remaining = iter(lines if number in ("780", "2412") else ())
        for head in map(str.split, remaining):
            cells += 1
            for _ in range((int(head[1]) in (11, 21, 22, 23, 24)) - (-int(head[-1]) // 8)):
                next(remaining)
    if path.name in REFUSED:
        assert nodes == 0
        return
    with open_study(path) as study:
        (entry,) = study.meshes
        # A trace line is not a record of cells, but it is read as some.
        cells += sum(notice.count for notice in entry.notices if notice.kind == "trace-lines")
        assert (nodes, cells) == (
            (0, 0) if entry.placeholder else (entry.node_count, sum(entry.cell_counts.values()))
        )


@pytest.mark.parametrize(
    ("name", "counts"),
    {
        "sdnd108a": (1, 1, 0, 0),
        "comp001h": (8, 2, 2, 1),
        "comp005b": (4, 5, 1, 5),
        "zzzz118c": (4, 51, 0, 0),
        "sslp01a": (177, 80, 0, 8),
        "ssll103a": (9, 8, 0, 0),
        "ssnp14e": (29, 10, 0, 4),
        "ssnv247b": (175, 27, 5, 1),
        "fdlv112h": (9316, 3346, 4, 34),
    }.items(),
)
def test_a_mail_file_has_its_known_counts(name, counts):
    mesh = open_study(corpus_file(f"mail/{name}.mail")).meshes[0].mesh
    assert (
        mesh.node_count,
        mesh.cell_count,
        len(mesh.node_groups),
        len(mesh.cell_groups),
    ) == counts


@pytest.mark.parametrize(
    "name", ["ssla100a.19", "ssla100b.19", "ssla100c.19", "sdll113a.msup", "zzzz137a.msup"]
)
def test_code_asters_own_version_5_meshes_come_back_byte_for_byte(name, tmp_path):
    def mesh_part(path):
        return re.findall(rb"(?ms)^    -1\n   (?:775|781|780|752) .*?^    -1\n", path.read_bytes())

    source = corpus_file(f"unv/{name}")
    assert len(mesh_part(source)) >= 3
    assert mesh_part(exported(open_study(source), tmp_path / "out.unv")) == mesh_part(source)


@pytest.mark.parametrize("name", ["ssnp05a.msup", "sdls112a.21"])
def test_code_asters_own_results_come_back_with_equal_values(name, tmp_path):
    def records(path):
        found = []
        for number, lines in (pair for pair in datasets(path) if pair[0] in (55, 57)):
            rows = {}
            key = None
            for line in lines[8:]:
                if "%" in line:
                    key = tuple(line.partition("%")[0].split())
                else:
                    rows.setdefault(key, []).extend(
                        float(line[at : at + 13]) for at in range(0, len(line.rstrip()), 13)
                    )
            found.append((number, lines[5].split(), lines[6].split(), sorted(rows.items())))
        return sorted(found)

    source = corpus_file(f"unv/{name}")
    ours = records(exported(open_study(source), tmp_path / "out.unv"))
    theirs = records(source)
    assert len(theirs) > 10
    assert ours == theirs


@pytest.mark.parametrize("dataset", ["55", "2414"])
def test_pyuff_reads_back_the_modes_of_a_shell(dataset, tmp_path):
    import medcoupling as mc

    source = corpus_file("med/eigen_shell_cantilever_code_aster.rmed")
    with open_study(source) as study:
        path = exported(
            study, tmp_path / "modes.unv", ideas_version="modern", ideas_results=dataset
        )
    modes = [each for each in pyuff.UFF(str(path)).read_sets() if each["type"] == int(dataset)]
    series = mc.MEDFileFieldMultiTS(str(source), "modes___DEPL")
    assert len(modes) == 20
    for mode, (order, iteration, frequency) in zip(modes, series.getTimeSteps(), strict=True):
        if dataset == "55":
            read = (
                mode["mode_n"],
                mode["freq"],
                np.column_stack([mode[f"r{k}"] for k in range(1, 7)]),
            )
        else:
            read = mode["record10_field6"], mode["record12_field2"], np.array(mode["data_at_node"])
        assert read[:2] == (order, pytest.approx(frequency, rel=1e-5))
        assert read[2] == pytest.approx(
            series[order, iteration].getUndergroundDataArray().toNumPyArray(), rel=1e-5
        )


def test_scrambled_shell_stresses_are_left_out_unless_named():
    with open_study(corpus_file("med/static_shell_cantilever_code_aster.rmed")) as study:
        assert {field.name for field in resuport.make_plan(study).fields}.isdisjoint(
            {"SIGM_ELNO", "SIEF_ELNO"}
        )
        assert notices(study)["scrambled"] == 720
        named = Selection(fields=["SIGM_ELNO"])
        assert [field.name for field in resuport.make_plan(study, named).fields] == ["SIGM_ELNO"]
        assert notices(study, named)["scrambled"] == 360


def test_scrambled_stresses_are_recognised_without_their_gauss_point_field(tmp_path):
    import h5py

    copy = tmp_path / "shell.med"
    copy.write_bytes(corpus_file("med/static_shell_cantilever_code_aster.rmed").read_bytes())
    with h5py.File(copy, "r+") as stored:
        del stored["CHA/result__SIEF_ELGA"], stored["GAUSS"]
        # Absolute values stand for an equivalent stress, which is not linear through the thickness.
        stored["CHA"].move("result__SIEF_ELNO", "result__SIEQ_ELNO")
        values = next(iter(stored["CHA/result__SIEQ_ELNO"].values()))[
            "NOE.QU4/MED_NO_PROFILE_INTERNAL/CO"
        ]
        values[:] = np.abs(values[:]) ** 0.5
    with open_study(copy) as study:
        assert notices(study)["scrambled"] == 720
    with h5py.File(copy, "r+") as stored:
        del stored["CHA/result__SIGM_ELNO"]
    with open_study(copy) as study:
        assert notices(study)["suspect"] == 360


def test_sub_points_run_through_the_thickness():
    with open_study(corpus_file("med/static_shell_cantilever_code_aster.rmed")) as study:
        layers = [
            resuport.make_plan(study, Selection(fields="SIEF_ELGA", sub_point=k)).fields[0]
            for k in (1, 2, 3)
        ]
        bottom, middle, top = (field.dense(field.steps[0], 360)[:, :4] for field in layers)
    assert np.abs(top - bottom).max() > 1e5
    assert (bottom + top) / 2 == pytest.approx(middle, abs=1e-3)


def test_a_mesh_and_results_in_two_files_make_one_study():
    with open_study(corpus_file("unv/ssla100a.38"), corpus_file("unv/ssla100a.19")) as study:
        (entry,) = study.meshes
        field = study.results[0].fields[0]
        assert (entry.cell_counts["HEXA20"], field.name, field.components) == (
            8,
            "FVOL_3D",
            ("FX", "FY", "FZ"),
        )
        assert field.dense(field.steps[1], 100)[0].tolist() == [1.0, -1.07180e-07, 0.0]
    with open_study(
        corpus_file("med/maill.00_nomesh.med"), corpus_file("med/maill.00.med")
    ) as study:
        apart, together = (
            resuport.make_plan(study, Selection(result=name, fields=["DEPL"])).fields[0]
            for name in ("RESUTRQ2", "RESUTRQ2_2")
        )
        assert np.array_equal(
            apart.dense(apart.steps[0], 18), together.dense(together.steps[0], 18), equal_nan=True
        )


def test_a_cell_given_two_values_gets_neither():
    study = open_study(corpus_file("unv/zzzz112a.23"))
    (field,) = resuport.make_plan(study).fields
    assert set(range(1, 21)) - set(
        study.meshes[0].mesh.cell_labels[field.patches(field.steps[0])[0].entities]
    ) == {
        11,
        19,
    }
    assert notices(study)["disputed-values"] == 1


@pytest.mark.parametrize("path", corpus_params("med"))
def test_only_the_eigenvalue_files_are_guessed_to_be_modal(path):
    if path.name not in REFUSED:
        with open_study(path) as study:
            assert any(
                result.analysis == "modal" for result in study.results
            ) == path.name.startswith("eigen")
