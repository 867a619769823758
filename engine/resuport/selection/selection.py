"""The selection, as frozen data. Each attribute is declared here, and nowhere else."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from resuport.messages import say
from resuport.model.mesh import Modelling
from resuport.model.physics.units import UNIT_SYSTEMS
from resuport.model.step import Analysis
from resuport.operations.choices import EXTREMES, Extreme
from resuport.operations.choices import Envelope as Envelope
from resuport.operations.choices import Part as Part
from resuport.selection.attributes import Checked, Flag, attribute
from resuport.selection.axes import read_axes
from resuport.selection.combinations import read_combination
from resuport.selection.parts import (
    ModelPart,
    Region,
    Restriction,
    Steps,
    model_part_text,
    read_model_part,
)
from resuport.selection.sampling_text import (
    PATH_FORM,
    POINT_FORM,
    USUAL_COUNT,
    parse_path,
    parse_total,
)
from resuport.selection.value_types import (
    FieldPairs,
    FilePath,
    FormatOptions,
    Names,
    Number,
    Options,
    Rank,
    Switch,
    Table,
    Tables,
    Text,
    Texts,
    Word,
)

ShellPlace: TypeAlias = Literal["bottom", "middle", "top", "faces"]
SubPoint: TypeAlias = int | ShellPlace | Extreme


WHOLE_MODEL = "@all"
"""In `Selection.compute_on`, every cell of the source."""

_UNIT_SYSTEM_TITLES = "; ".join(f"{name} ({each.title})" for name, each in UNIT_SYSTEMS.items())


@dataclass(frozen=True, kw_only=True)
class Selection(Checked):
    """One choice of fields, steps and parts of a mesh: a RESU block of IMPR_RESU.

    The default is the whole mesh with every field of every result on it, at every step.

    - `fields`: None for all, empty for none.
    - `components`: `"DX"` for every field, `"DEPL:DX"` for one.
    - `sub_point`: a number from 1, or `"bottom"`, `"middle"`, `"top"` or `"faces"` of a shell.
      `"max"`, `"min"` or `"absmax"` is the extreme over all the sub-points.
    - `elements`: corrects the kind of element of some cells. Unlike `model`, it leaves none out.
    - `complex_pairs`: (real field, imaginary field), joined under the first name. `part` makes
      complex fields real.
    - `options`: format options that hold for this selection alone.
    - `skip_unknown`: an unknown name or step is a notice instead of an error, as in Code_Aster.
    - `compute`: fields to add, each as `"SIEQ_NOEU"`, `"SIEQ_NOEU=STRESS"` or `"*_NOEU"`.
    - `compute_on`: the cell groups on which they are made, or `"@all"`. By default they follow the
      region and the cut.
    - `envelope`: `"max"`, `"min"` or `"absmax"` over the chosen steps, in place of those steps.
    - `units`: the system that the source is in, such as `"si"` or `"mm-n"`. It converts nothing.
    - `convert_to`: the system to convert coordinates and values to.
    - `deform`: the mesh is moved by this many times the displacement of the one chosen step.
    - `first_mode`: the number of the first stored mode. The others follow from it.
    - `complex_results`: (real result, imaginary result), joined field by field.
    - `axes`: `"cylindrical:X:Y:Z:AX:AY:AZ"` or `"rotated:A:B:C"`, for vectors and tensors.
    - `combine`: sums such as `"ULS=1.35*1+1.5*2"`. Each is a step, in place of the stored ones.
    - `total`: `"X:Y:Z"`, the point about which the nodal forces of the region are added.
    - `path`: `"X0:Y0:Z0:X1:Y1:Z1[:COUNT]"`. With `linearise`, stress is linearised along it.
    - `onto`: the path of a file with the mesh to interpolate the fields on.
    """

    mesh: str | None = attribute(
        Text(),
        Flag("--mesh", "NAME", "source", "Which mesh, when several could be meant.", "meshes"),
        default=None,
        since=1,
        keyword="MAILLAGE",
    )
    result: str | None = attribute(
        Text(),
        Flag(
            "--result",
            "NAME",
            "source",
            "Only this result. By default, every result on the mesh.",
            "results",
        ),
        default=None,
        since=1,
        keyword="RESULTAT",
    )
    analysis: Analysis | None = attribute(
        Word(get_args(Analysis)),
        Flag(
            "--analysis",
            "KIND",
            "source",
            f"The kind of analysis, in place of the guess: {', '.join(get_args(Analysis))}.",
        ),
        default=None,
        since=1,
        description=say("the kind of analysis, which the solver knows"),
    )
    write_mesh: bool = attribute(
        Switch(),
        Flag("--no-mesh", "", "fields", "Write the values only."),
        default=True,
        since=1,
        keyword="MAILLAGE",
    )
    fields: Sequence[str] | None = attribute(
        Names(),
        Flag("--field", "NAME", "fields", "Only these fields, such as DEPL or 'SIGM_*'.", "fields"),
        default=None,
        since=1,
        keyword="NOM_CHAM",
    )
    components: Sequence[str] = attribute(
        Names(),
        Flag(
            "--component",
            "NAME",
            "fields",
            "Only these components: DX for every field, or DEPL:DX for one.",
            "components",
        ),
        default=(),
        since=1,
        keyword="NOM_CMP",
    )
    steps: Steps | None = attribute(Table(Steps), default=None, since=1, keyword="NUME_ORDRE")
    region: Region | None = attribute(Table(Region), default=None, since=1, keyword="GROUP_MA")
    restriction: Restriction | None = attribute(
        Table(Restriction), default=None, since=1, keyword="RESTREINT"
    )
    model: Sequence[ModelPart] = attribute(
        Tables(ModelPart, read_model_part, model_part_text),
        Flag(
            "--model",
            "KIND[=GROUP,...]",
            "source",
            "The kind of finite element on these groups, or on all cells: "
            f"{', '.join(get_args(Modelling))}. Cells in no model are left out.",
            get_args(Modelling),
        ),
        default=(),
        since=1,
        keyword="MODELE",
    )
    subtitle: str | None = attribute(
        Text(),
        Flag(
            "--subtitle",
            "TEXT",
            "fields",
            "The sub-title in I-DEAS and in the listing. It may hold variables such as &NOM_SYMB.",
        ),
        default=None,
        since=1,
        keyword="SOUS_TITRE",
    )
    sub_point: SubPoint | None = attribute(
        Rank((*get_args(ShellPlace), *EXTREMES)),
        Flag(
            "--sub-point",
            "N|LAYER",
            "fields",
            "One layer of a shell or fibre of a beam, as an ordinary field: its number from 1, or "
            "bottom, middle or top. With faces, two fields: NAME_INF and NAME_SUP. With max, min "
            "or absmax, the extreme over the thickness or the section.",
        ),
        default=None,
        since=1,
        description=say("the choice of one sub-point (see POST_CHAMP)"),
    )
    complex_pairs: Sequence[tuple[str, str]] = attribute(
        FieldPairs(),
        Flag(
            "--complex",
            "REAL,IMAG",
            "fields",
            "Join two real fields into a complex one, under the first name.",
            "fields",
        ),
        default=(),
        since=1,
        description=say("a complex field made of two real ones"),
    )
    part: Part | None = attribute(
        Word(get_args(Part)),
        Flag(
            "--part",
            "PART",
            "fields",
            "Make complex fields real: real, imag, modulus, or phase in degrees.",
        ),
        default=None,
        since=1,
        keyword="PARTIE",
    )
    options: Options = attribute(FormatOptions(), default_factory=dict, since=1, keyword="RESU")
    # Code_Aster always continues after an unknown name, so this needs no keyword of its own.
    skip_unknown: bool = attribute(Switch(), default=False, since=1, keyword="RESU")
    compute: Sequence[str] = attribute(
        Names(),
        Flag(
            "--compute",
            "NAME[=FROM]",
            "computed",
            "Add a field that the solver did not store, such as SIGM_NOEU (stress at nodes), "
            "SIEQ_NOEU (von Mises and principal stresses) or DEPL_NORM. FROM names the field to "
            "start from. '*_NOEU' adds every missing field at nodes. `resuport info` lists what "
            "can be computed.",
            "computed_fields",
        ),
        default=(),
        since=2,
        keyword="CALC_CHAMP",
    )
    compute_on: Sequence[str] = attribute(
        Names(),
        Flag(
            "--compute-on",
            "GROUP|@all",
            "computed",
            "The cells whose values are averaged at nodes: these groups, or @all of the mesh.",
            "cell_groups",
        ),
        default=(),
        since=2,
        keyword="GROUP_MA",
    )
    envelope: Envelope | None = attribute(
        Word(get_args(Envelope)),
        Flag(
            "--envelope",
            "KIND",
            "computed",
            "Write one step with the extreme of each value over the chosen steps: max, min, or "
            "absmax (the largest in size, with its sign). A field NAME_ORDRE gives the order "
            "number of each extreme.",
        ),
        default=None,
        since=2,
        description=say("an envelope over the steps (see POST_CHAMP)"),
    )
    units: str | None = attribute(
        Word(tuple(UNIT_SYSTEMS)),
        Flag(
            "--units",
            "SYSTEM",
            "source",
            "State the units of the source, in place of any that it states. It converts nothing. "
            f"One of {_UNIT_SYSTEM_TITLES}.",
        ),
        default=None,
        since=2,
        description=say("the units, which the solver does not use"),
    )
    first_mode: int | None = attribute(
        Rank(),
        Flag(
            "--first-mode",
            "N",
            "source",
            "The number of the first stored mode. MED holds none, so by default the order numbers "
            "are taken as mode numbers.",
        ),
        default=None,
        since=3,
        description=say("the number of the first mode, which the solver knows"),
    )
    complex_results: Sequence[tuple[str, str]] = attribute(
        FieldPairs(),
        Flag(
            "--complex-results",
            "REAL,IMAG",
            "fields",
            "Join two real results into a complex one, field by field, under the first name.",
            "results",
        ),
        default=(),
        since=3,
        description=say("a complex result made of two real ones"),
    )
    elements: Sequence[ModelPart] = attribute(
        Tables(ModelPart, read_model_part, model_part_text),
        Flag(
            "--element",
            "KIND[=GROUP,...]",
            "source",
            "Correct the kind of finite element that `resuport info` found, on these groups or on "
            "all cells. It takes the kinds of --model, but leaves no cell out.",
            get_args(Modelling),
        ),
        default=(),
        since=3,
        description=say("the kinds of element, which the solver knows"),
    )
    axes: str | None = attribute(
        Text(read_axes),
        Flag(
            "--axes",
            "KIND:NUMBERS",
            "computed",
            "Write vectors and tensors in other axes. cylindrical:X:Y:Z:AX:AY:AZ gives an origin "
            "and an axis, and makes NAME_CYL. rotated:A:B:C gives nautical angles in degrees, and "
            "makes NAME_ROT.",
        ),
        default=None,
        since=3,
        keyword="MODI_REPERE",
    )
    combine: Sequence[str] = attribute(
        Texts(read_combination),
        Flag(
            "--combine",
            "NAME=SUM",
            "computed",
            "Write a sum of load cases, such as 'ULS=1.35*1+1.5*2', in place of the steps. A term "
            "is an order number, a load case, a result of one step, or RESULT:ORDER. Repeat the "
            "option for each combination.",
        ),
        default=(),
        since=3,
        keyword="CREA_CHAMP",
    )
    convert_to: str | None = attribute(
        Word(tuple(UNIT_SYSTEMS)),
        Flag(
            "--convert-to",
            "SYSTEM",
            "computed",
            "Convert coordinates and values to one of the systems of --units, from that of the "
            "source. Shapes, paths and axes are still typed in the source's units.",
        ),
        default=None,
        since=3,
        keyword="ECHELLE",
    )
    deform: float | None = attribute(
        Number(),
        Flag(
            "--deform",
            "SCALE",
            "computed",
            "Move the mesh by SCALE times the displacement of the one chosen step or mode.",
        ),
        default=None,
        since=3,
        keyword="DEFORME",
    )
    total: str | None = attribute(
        Text(parse_total),
        Flag(
            "--total",
            POINT_FORM,
            "sampling",
            "Add up the nodal forces, each node once. NAME_TOTAL has the force FX FY FZ, and the "
            "moment MX MY MZ about this point. In a plane model Z may be blank.",
        ),
        default=None,
        since=3,
        description=say("a total (see POST_RELEVE_T)"),
    )
    path: str | None = attribute(
        Text(parse_path),
        Flag(
            "--path",
            PATH_FORM,
            "sampling",
            "Write the fields at equally spaced points of a line, ends included: "
            f"{USUAL_COUNT} by default. A count of 1 gives one point.",
        ),
        default=None,
        since=3,
        description=say("a path (see MACR_LIGN_COUPE)"),
    )
    linearise: bool = attribute(
        Switch(),
        Flag(
            "--linearise",
            "",
            "sampling",
            "With a --path through a wall: NAME_LIN has PM, PB and PMB, and the membrane and "
            "bending stress, at the two ends.",
        ),
        default=False,
        since=3,
        description=say("linearised stress (see POST_RCCM)"),
    )
    onto: str | None = attribute(
        FilePath(),
        Flag(
            "--onto",
            "MESH",
            "sampling",
            "Write the mesh of this file, with the fields interpolated at its nodes.",
        ),
        default=None,
        since=3,
        description=say("fields on another mesh (see PROJ_CHAMP)"),
    )

    @property
    def is_sampled(self) -> bool:
        """Whether a total, a path, a wall or another mesh is written in place of the source's."""
        return bool(self.total or self.path or self.linearise or self.onto)
