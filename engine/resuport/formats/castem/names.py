"""Cast3M's names: eight capitals for an object, four for a component or a table key."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from resuport.formats.castem.dialect import CastemDialect
from resuport.formats.writing.derived_names import (
    Renaming,
    Stem,
    derived_renaming_notices,
    is_derived,
)
from resuport.formats.writing.timeline import FieldState
from resuport.messages import say
from resuport.model.field import Field
from resuport.model.naming import distinct, identifier, renaming_notices
from resuport.model.notice import Notice
from resuport.model.physics.turned_names import is_turned
from resuport.planning.plan import Plan, ResultBlock

ORDER_KEY = "ORDR"
"""The key of the order number in the table of a step."""

ACCESS_KEYS = {
    "mode": "NUME",
    "time": "INST",
    "frequency": "FREQ",
    "load_factor": "CHAR",
    "case": "NOM_",
    "angle": "ANGL",
    "node_dof": "NOEU",
}
"""The key of each access variable there."""

_NODAL = {"DX": "UX", "DY": "UY", "DZ": "UZ", "DRX": "RX", "DRY": "RY", "DRZ": "RZ"}
_ON_CELLS = {f"SI{axes}": f"SM{axes}" for axes in ("XX", "YY", "ZZ", "XY", "XZ", "YZ")}
_LINEARISED = {"PM_VMIS": "PMVM", "PB_VMIS": "PBVM", "PMB_VMIS": "PMBV"}
"""Their two ends alone would not tell these components apart."""


@dataclass(frozen=True)
class MeshNames:
    """The names of the objects of pile 1. `model` is None when no model was given."""

    mesh: str
    cell_groups: list[str]
    node_groups: list[str]
    model: str | None


class ObjectNames:
    """The names of all the objects of a file, which must all differ.

    `values` has the name of each result, by its block, and of each named field, by its step.
    """

    def __init__(self, plan: Plan, dialect: CastemDialect) -> None:
        mesh = plan.mesh
        self._wanted: list[str] = []
        self._given: list[str] = []
        mesh_name, *groups = self._claim([mesh.name, *mesh.cell_groups, *mesh.node_groups])
        wanted = _value_names(plan, dialect)
        self.values = dict(zip(wanted, self._claim(list(wanted.values())), strict=True))
        model = None
        if plan.meshes[0].modelled:
            (model,) = self._claim([str(plan.options["castem_model_name"])])
        cell_group_count = len(mesh.cell_groups)
        self.meshes = MeshNames(
            mesh=mesh_name,
            cell_groups=groups[:cell_group_count],
            node_groups=groups[cell_group_count:],
            model=model,
        )

    def _claim(self, names: list[str]) -> list[str]:
        given = distinct(names, _capitals, 8, taken=self._given)
        self._wanted += names
        self._given += given
        return given

    def notices(self) -> list[Notice]:
        """The notice for the names that change by more than their case."""
        rule = say("Cast3M needs distinct names of at most 8 capitals")
        return renaming_notices(map(str.upper, self._wanted), self._given, "object", rule)


def _capitals(name: str) -> str:
    return identifier(name).upper()


def _value_names(plan: Plan, dialect: CastemDialect) -> dict[ResultBlock | FieldState, str]:
    """Return the wanted names of results and fields.

    The modern dialect names each field of a result too, because some readers ignore tables.
    """
    names: dict[ResultBlock | FieldState, str] = {}
    for block in plan.blocks:
        fields = block.result.fields
        if block.result.lone:
            names.update({FieldState(field, field.steps[0]): field.name for field in fields})
            continue
        names[block] = block.result.name
        if dialect.modern:
            for field, key in zip(fields, field_keys(block), strict=True):
                names.update(_step_names(field, key))
    return names


def _step_names(field: Field, key: str) -> dict[ResultBlock | FieldState, str]:
    stem = key
    if key[-1].isdigit():
        stem += "_"
    return {FieldState(field, step): f"{stem}{max(step.order, 0)}" for step in field.steps}


def field_keys(block: ResultBlock) -> list[str]:
    """The key of each field of a result in the table of a step."""
    names = []
    for field in block.result.fields:
        if is_derived(block, field):
            names.append(_with_initials(field.name))
        else:
            names.append(field.name)
    return distinct(names, _field_key, 4, taken=(ORDER_KEY, *ACCESS_KEYS.values()))


def _with_initials(name: str) -> str:
    """Shorten a derived name to four letters: DEPL_ORDRE gives DPLO, SIEQ_NOEU_INF gives SEQI."""
    stem = Stem.of(name)
    if not stem.initials:
        return name
    word = _capitals(stem.text)
    return (word[:1] + word[2:4] + stem.initials)[-4:]


def _field_key(name: str) -> str:
    if name.startswith("EQUI_") and name[10:]:
        return identifier("EQ" + name[10:12])
    return _capitals(name)


def component_names(field: Field, dialect: CastemDialect) -> list[str]:
    """The names under which a field's components are written. A long one keeps both its ends."""
    width = 4
    if dialect.modern and field.location != "nodes":
        width = 8

    def legal(name: str) -> str:
        word = _LINEARISED.get(name) or _capitals(name)
        if len(word) <= width:
            return word
        return word[: width // 2] + word[-width // 2 :]

    return distinct(_usual_components(field), legal, width)


def _usual_components(field: Field) -> list[str]:
    """Return the names of the components in Cast3M, such as UX for DX."""
    if is_turned(field.name):
        # Its own names would say that the components are along the global axes.
        return list(field.components)
    equivalents = _ON_CELLS
    if field.location == "nodes":
        equivalents = _NODAL
    return [equivalents.get(name, name) for name in field.components]


def field_name_notices(block: ResultBlock, dialect: CastemDialect) -> Iterator[Notice]:
    """The notices for keys that are not the start of a field's name, and for changed components."""
    fields = block.result.fields
    if not block.result.lone:
        renamings = [
            Renaming(field.name, key, is_derived(block, field))
            for field, key in zip(fields, field_keys(block), strict=True)
            if key != field.name[:4].upper()
        ]
        rule = say("Cast3M needs distinct table keys of at most 4 capitals")
        yield from derived_renaming_notices(renamings, "field", rule)
    for field in fields:
        pairs = zip(_usual_components(field), component_names(field, dialect), strict=True)
        renamings = [Renaming(old, new, is_derived(block, field)) for old, new in pairs]
        yield from derived_renaming_notices(
            renamings, "component", say("Cast3M needs short component names")
        )
