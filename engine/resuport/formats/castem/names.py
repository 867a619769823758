"""Cast3M's names: eight capitals for an object, four for a component or a table key."""

from __future__ import annotations

from collections.abc import Iterable

from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.naming import distinct, identifier

_NODAL = {"DX": "UX", "DY": "UY", "DZ": "UZ", "DRX": "RX", "DRY": "RY", "DRZ": "RZ"}
_ON_CELLS = {f"SI{axes}": f"SM{axes}" for axes in ("XX", "YY", "ZZ", "XY", "XZ", "YZ")}
ACCESS_KEYS = {
    "mode": "NUME",
    "time": "INST",
    "frequency": "FREQ",
    "load_factor": "CHAR",
    "case": "NOM_",
    "angle": "ANGL",
    "node_dof": "NOEU",
}


def mesh_names(mesh: Mesh) -> list[str]:
    """Those of the mesh, its cell groups and its node groups, before they are made legal."""
    return [mesh.name, *mesh.cell_groups, *mesh.node_groups]


def object_names(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    return distinct(names, lambda name: identifier(name).upper(), 8, taken=taken)


def usual_components(field: Field) -> list[str]:
    """Under the names that Cast3M gives them."""
    return [
        (_NODAL if field.location == "nodes" else _ON_CELLS).get(name, name)
        for name in field.components
    ]


def component_names(field: Field, modern: bool) -> list[str]:
    width = 8 if modern and field.location != "nodes" else 4

    def legal(name: str) -> str:
        word = identifier(name).upper()
        return word if len(word) <= width else word[: width // 2] + word[-width // 2 :]

    return distinct(usual_components(field), legal, width)


def field_keys(fields: Iterable[Field]) -> list[str]:
    def legal(name: str) -> str:
        return (
            "EQ" + name[10:12]
            if name.startswith("EQUI_") and name[10:]
            else identifier(name).upper()
        )

    return distinct(
        (field.name for field in fields), legal, 4, taken=("ORDR", *ACCESS_KEYS.values())
    )
