"""The texts that describe nodes, cells and values in the view."""

from __future__ import annotations

import numpy as np

from resuport import Mesh
from resuport.frontend import one_line
from resuport.frontend.drawing import Quantity, ViewField
from resuport_gui.preview.scene.contents import Colouring, Scene
from resuport_gui.text.language import tr, tr_count, translated
from resuport_gui.text.numbers import number_text, shown_power
from resuport_gui.text.wording import step_title

SEPARATOR = "  ·  "

_MOST_GROUPS = 4


def value_text(value: float) -> str:
    """The text of a value, with six digits. It is never `-0`."""
    if np.isnan(value):
        return tr("no value")
    return number_text(value, shown_power(value))


def drawn_text(colouring: Colouring, value: float) -> str:
    """The text of a drawn value. It says `mean` if the value is a mean over Gauss points."""
    if _draws_means(colouring) and not np.isnan(value):
        return tr("mean {value}", value=value_text(value))
    return value_text(value)


def _draws_means(colouring: Colouring) -> bool:
    return _has_gauss_points(colouring) and not colouring.scalars.is_direction


def _has_gauss_points(colouring: Colouring) -> bool:
    return colouring.shown.field.location == "gauss_points" and colouring.scalars.points > 1


def node_title(mesh: Mesh, node: int, /) -> str:
    """The label of a node, with its name if it has one."""
    title = tr("node {label}", label=int(mesh.node_labels[node]))
    if mesh.node_names is None:
        return title
    return f"{title} ({one_line(mesh.node_names[node].decode())})"


def cell_title(mesh: Mesh, cell: int, /) -> str:
    """The label of a cell, with its name if it has one."""
    title = tr("cell {label}", label=int(mesh.cell_labels[cell]))
    if mesh.cell_names is None:
        return title
    return f"{title} ({one_line(mesh.cell_names[cell].decode())})"


def groups_of_cell(mesh: Mesh, cell: int) -> list[str]:
    """The groups that hold a cell, the smallest first."""
    names = [name for name, members in mesh.cell_groups.items() if cell in members]
    return sorted(names, key=lambda name: len(mesh.cell_groups[name]))


def node_with_groups(mesh: Mesh, node: int) -> str:
    """A node and its groups, such as `node 12 in BASE`."""
    names = [name for name, members in mesh.node_groups.items() if node in members]
    return _in_groups(node_title(mesh, node), names)


def cell_with_groups(mesh: Mesh, cell: int) -> str:
    """A cell, its type and its groups, such as `cell 7, HEXA8 in WEB`."""
    cell_type = mesh.blocks[mesh.block_of(np.array([cell]))[0]].cell_type
    return _in_groups(f"{cell_title(mesh, cell)}, {cell_type}", groups_of_cell(mesh, cell))


def _in_groups(title: str, names: list[str]) -> str:
    if not names:
        return title
    groups = ", ".join(names[:_MOST_GROUPS])
    if len(names) > _MOST_GROUPS:
        groups += "…"
    return tr("{entity} in {groups}", entity=title, groups=groups)


def quantity_title(shown: ViewField, quantity: Quantity) -> str:
    """The name of a quantity. On the Export page, it says if the file does not hold it."""
    title = translated(quantity.title)
    if quantity.derived and shown.is_written:
        return tr("{quantity} (not in the file)", quantity=title)
    return title


def field_title(colouring: Colouring) -> str:
    """The title of the legend, such as `SIEQ_NOEU  VMIS [MPa]`."""
    shown = colouring.shown
    title = f"{shown.field.name}  {quantity_title(shown, colouring.quantity)}"
    if colouring.quantity.unit:
        return f"{title} [{colouring.quantity.unit}]"
    return title


def step_text(scene: Scene) -> str:
    """The title of the scene's step. It is empty for an envelope."""
    if scene.field_step is None or (scene.colouring and scene.colouring.shown.origin.envelope):
        return ""
    return step_title(scene.field_step.result, scene.field_step.step)


def notes(scene: Scene, colouring: Colouring) -> list[str]:
    """The legend's notes on how the values were computed and drawn."""
    shown = colouring.shown
    scalars = colouring.scalars
    found = []
    if scalars.scrambled:
        found.append(tr("SCRAMBLED by the solver"))
    if scalars.has_infinite:
        found.append(tr("has INFINITE values, left out of Min and Max"))
    found += map(translated, shown.origin.captions(shown.ending, shown.field.location))
    if colouring.quantity.derived:
        found.append(tr("computed for the view only"))
    if scalars.sub_points > 1:
        found.append(
            tr_count(
                scalars.sub_points,
                "largest magnitude of {count:,} sub-point",
                "largest magnitude of {count:,} sub-points",
            )
        )
    if _draws_means(colouring):
        found.append(tr("each cell is coloured by its mean"))
    elif _has_gauss_points(colouring):
        found.append(tr("each cell is coloured by its first Gauss point"))
    if scalars.filled is not None:
        found.append(tr("middle nodes interpolated from the corners"))
    varies_in_cells = scalars.on_nodes or scalars.starts is not None
    if varies_in_cells and scene.layers["solid"].surface.between.any():
        found.append(tr("interpolated on the cut"))
    if scene.arrows is not None and shown.field.is_complex:
        found.append(tr("arrows of the real part"))
    if scene.deformation is not None and scene.deformation.is_written:
        found.append(tr("on the deformed mesh that is written"))
    elif scene.deformation is not None:
        found.append(tr("drawn deformed ×{scale}", scale=f"{scene.deformation.scale:g}"))
    return found


def extreme_texts(mesh: Mesh, colouring: Colouring) -> list[str]:
    """The minimum and the maximum, each with its node or cell."""
    extremes = colouring.extremes
    if extremes is None:
        return []
    title_of = cell_title
    if colouring.scalars.on_nodes:
        title_of = node_title
    low = extremes.low
    high = extremes.high
    return [
        tr("Min {value} at {place}", value=value_text(low.value), place=title_of(mesh, low.entity)),
        tr(
            "Max {value} at {place}",
            value=value_text(high.value),
            place=title_of(mesh, high.entity),
        ),
    ]
