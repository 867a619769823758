"""Our own small files, cut and corrupted.

Each parser gives a result or our own error, in bounded memory and time.
"""

import faulthandler
import tracemalloc
from contextlib import contextmanager, suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import resuport
from resuport import ResuportError, Selection, Steps, open_study
from resuport.commands.language.command_file import read_command_file
from resuport.commands.replay import plan_calls
from resuport.model.step import Step
from support.models import VECTOR, known_field, study_of, zoo_study

MOST_BYTES = 200 << 20
MOST_SECONDS = 120
WORDS = [
    b"",
    b"\n",
    b" ",
    b"-1",
    b"    -1\n",
    b"0",
    b"9" * 10,
    b"1E999",
    b"nan",
    b"\xff",
    b"\0",
    b"%",
    b"(",
    b"[",
    b"'",
    b"=",
    b"FIN",
]
edits = st.lists(
    st.tuples(
        st.integers(0, 10**6), st.integers(0, 12), st.sampled_from(WORDS) | st.binary(max_size=4)
    ),
    min_size=1,
    max_size=3,
)
COMMANDS = b"""L = DEFI_LIST_REEL(DEBUT=0.1, INTERVALLE=_F(JUSQU_A=0.5, NOMBRE=4))
MO = AFFE_MODELE(AFFE=_F(TOUT='OUI', MODELISATION='3D'))
IMPR_RESU(FORMAT='IDEAS', MODELE=MO, UNITE=30,
    RESU=_F(MAILLAGE=ZOO, RESULTAT=RESU, LIST_INST=L, PRECISION=1e-3))
IMPR_RESU(FORMAT='RESULTAT', RESTREINT=_F(GROUP_MA=('FRONT',)),
    RESU=_F(RESULTAT=RESU, NOM_CMP=['DX'], BORNE_INF=2*3))
"""
STUDY = zoo_study(["SEG2", "TETRA4"])
MESH = STUDY.meshes[0].mesh
MANY_STEPS = [Step(order, time=order / 10) for order in range(1, 21)]
HISTORY = study_of(MESH, known_field(MESH, "DEPL", "nodes", VECTOR, MANY_STEPS))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damage")
    last = Selection(steps=Steps("order", ["last"]))
    resuport.export(HISTORY, folder / "long.med")
    for name in ("a.unv", "a.mail", "a.med"):
        resuport.export(STUDY, folder / name, last)
    resuport.export(
        STUDY, folder / "b.unv", last, options={"ideas_version": "modern", "ideas_results": "2414"}
    )
    chosen = Selection(
        fields=["DEPL"],
        steps=Steps("time", [0.1]),
        region=resuport.Region(cells=["100-103"]),
        sub_point=None,
    )
    resuport.save_recipe(
        resuport.Recipe(sources=(folder / "a.med",), selections=(chosen,)), folder / "a.toml"
    )
    (folder / "a.comm").write_bytes(COMMANDS)
    return folder


@contextmanager
def capped():
    """A hang or a huge allocation fails the test; neither cap is a measure of speed."""
    faulthandler.dump_traceback_later(MOST_SECONDS, exit=True)
    tracemalloc.start()
    try:
        with suppress(ResuportError):
            yield
        assert tracemalloc.get_traced_memory()[1] < MOST_BYTES
    finally:
        tracemalloc.stop()
        faulthandler.cancel_dump_traceback_later()


def use(path):
    if path.suffix == ".toml":
        resuport.make_plan(STUDY, resuport.load_recipe(path).selections)
    elif path.suffix == ".comm":
        plan_calls(STUDY, read_command_file(path).calls)
    else:
        with resuport.open_study(path) as study:
            resuport.export(study, path.with_name("out.unv"), force=True)


@pytest.mark.parametrize(
    "name", ["a.unv", "b.unv", "a.mail", "a.med", "long.med", "a.toml", "a.comm"]
)
@settings(max_examples=120)
@given(changes=edits)
def test_a_corrupted_file_gives_a_result_or_our_own_error(folder, name, changes):
    data = bytearray((folder / name).read_bytes())
    for place, length, word in changes:
        at = place * 7919 % len(data)
        if name.endswith(".med"):
            # A shift would spoil every address, and the file would never open.
            length = len(word)
        data[at : at + length] = word
    path = folder / f"damaged-{name}"
    path.write_bytes(data)
    with capped():
        use(path)


@pytest.mark.parametrize("name", ["a.unv", "b.unv", "a.mail", "a.med"])
@settings(max_examples=60)
@given(place=st.integers(0, 10**6))
def test_a_file_cut_anywhere_but_between_datasets_is_refused_or_is_a_loss(folder, name, place):
    data = (folder / name).read_bytes()
    kept = data[: place * 7919 % (len(data) - 1)]
    (path := folder / f"cut-{name}").write_bytes(kept)
    # Nothing in a universal file tells that more datasets were to follow.
    between = (
        name.endswith(".unv")
        and kept.rstrip().endswith(b"\n    -1")
        and kept.count(b"    -1") % 2 == 0
    )
    if between:
        return
    try:
        use(path)
    except ResuportError:
        return
    with open_study(path) as study:
        assert [each.loss for each in study.notices if each.kind == "unclosed-dataset"] == [True]


def test_a_mesh_cut_inside_finsf_is_not_taken_to_end_there(folder):
    data = (folder / "a.mail").read_bytes()
    (path := folder / "short.mail").write_bytes(data[: data.rindex(b"FINSF") + 3])
    with pytest.raises(ResuportError, match="cut short"):
        use(path)
