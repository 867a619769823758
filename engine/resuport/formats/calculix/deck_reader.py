"""Open a CalculiX input deck as a mesh with groups."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from resuport.formats.calculix.reading.deck_cards import Cards
from resuport.formats.calculix.reading.deck_mesh import read_mesh
from resuport.formats.calculix.reading.deck_sets import (
    Sets,
    surface_groups,
    undefined_notices,
    with_surfaces,
)
from resuport.formats.calculix.tables import WRITTEN_TYPES, element_type
from resuport.messages import listed, say
from resuport.model.mesh import Mesh
from resuport.model.notice import Notice
from resuport.model.study import MeshEntry, Study


def read(path: Path, meshes: Sequence[MeshEntry] = ()) -> Study:
    """The mesh and the sets of a deck. Its materials, loads and steps are not read."""
    cards = Cards(path)
    mesh, notices = grouped_mesh(cards)
    return Study(
        paths=(path,),
        description=say("CalculiX input deck"),
        meshes=(MeshEntry.of(mesh, (*notices, *_variant_notices(cards))),),
        other_inputs=tuple(cards.files[1:]),
    )


def grouped_mesh(cards: Cards) -> tuple[Mesh, list[Notice]]:
    """The mesh of a deck with its groups, and the notices about them."""
    if cards.fault is not None:
        raise cards.fault
    bare = read_mesh(cards)
    nodes = Sets(bare.mesh.node_labels, bare.node_sets)
    elements = Sets(bare.mesh.cell_labels, bare.element_sets)
    for card in cards.named("NSET"):
        nodes.read(card)
    for card in cards.named("ELSET"):
        elements.read(card)
    surfaces = surface_groups(cards, bare.mesh, nodes, elements)
    node_groups, surface_notices = with_surfaces(nodes.groups(), surfaces)
    mesh = replace(bare.mesh, node_groups=node_groups, cell_groups=elements.groups())
    return mesh, [*bare.notices, *undefined_notices(nodes, elements), *surface_notices]


def _variant_notices(cards: Cards) -> list[Notice]:
    plain_names = {each: name for name, each in WRITTEN_TYPES.items()}
    changes = []
    for name in dict.fromkeys(card.required("TYPE") for card in cards.named("ELEMENT")):
        known = element_type(name)
        if known is not None and name not in WRITTEN_TYPES:
            changes.append(say("{old} as {new}", old=name, new=plain_names[known]))
    if not changes:
        return []
    message = say(
        "A mesh keeps the shape and the family of each element, but not its variant: {changes}.",
        changes=listed(changes),
    )
    return [Notice("element-variants", len(changes), message, loss=False)]
