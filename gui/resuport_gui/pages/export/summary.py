"""A plan in a few lines, to check before exporting."""

from __future__ import annotations

from collections.abc import Iterable

from resuport import Plan
from resuport_gui.text.language import how_many, tr
from resuport_gui.text.wording import step_title


def summary(plan: Plan) -> str:
    choices = (
        option
        for option in plan.format.options
        if option.kind == "choice" and not option.requires and not option.per_selection
    )
    settings = [tr(option.choices[str(plan.options[option.name])]) for option in choices]
    counts = [
        how_many(plan.mesh.node_count, "{} node", "{} nodes"),
        how_many(plan.mesh.cell_count, "{} cell", "{} cells"),
    ]
    lines = [
        tr("Format: {}", ", ".join([plan.format.title, *settings])),
        tr("Mesh: {}", ", ".join(counts) if plan.meshes[0].written else tr("not written")),
        tr("Fields: {}", _few(field.name for field in plan.fields) or tr("none")),
    ]
    if not plan.blocks:
        return "\n".join(lines)
    selection = plan.blocks[0].selection
    if selection.sub_point:
        lines.append(tr("Sub-point: {}", selection.sub_point))
    for result in [block.result for block in plan.blocks if not block.result.lone][:3]:
        ends = dict.fromkeys(step_title(result, result.steps[end]) for end in (0, -1))
        owner = f"{result.name}, " * (len(plan.blocks) > 1)
        lines.append(tr("Steps: {}", f"{owner}{len(result.steps)} ({' … '.join(ends)})"))
    lines += ["…"] * (sum(not block.result.lone for block in plan.blocks) > 3)
    if cut := selection.restriction:
        lines.append(
            tr(
                "Cut down to: {}",
                _few([*cut.cell_groups, *(tr("cell {}", each) for each in cut.cells)]),
            )
        )
    if region := selection.region:
        names = [
            *region.cell_groups,
            *region.node_groups,
            *(tr("cell {}", each) for each in region.cells),
        ]
        names += [tr("node {}", each) for each in region.nodes]
        lines.append(tr("Values only on: {}", _few(names)))
    return "\n".join(lines)


def _few(names: Iterable[object]) -> str:
    distinct = list(dict.fromkeys(map(str, names)))
    return ", ".join(distinct[:10]) + "…" * (len(distinct) > 10)
