"""Short descriptions of the choices, for the step list and the summary."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from resuport import Region, Restriction, Selection, Steps
from resuport.frontend import FORMATS, Option, Options, OptionValue, listed, name_and_sum, read_axes
from resuport.frontend.samples import count_of, points_of, sample_kind
from resuport_gui.state.choice import Choice
from resuport_gui.state.program import receiver_of
from resuport_gui.state.selections import WizardSelection
from resuport_gui.text.language import tr, tr_count, translated
from resuport_gui.text.wording import STEP_VARIABLES, value_text

_MOST_NAMES = 10
_MOST_FIELDS = 3


def short_list(names: Iterable[object], most: int = _MOST_NAMES) -> str:
    """The first distinct names, and how many more there are."""
    return translated(listed(dict.fromkeys(names), most))


def receiver_synopsis(choice: Choice) -> str:
    """The program, if there is one, and the format."""
    format_title = translated(FORMATS[choice.format].title)
    receiver = receiver_of(choice)
    if not receiver.program.name:
        return format_title
    program_title = translated(receiver.program.title)
    if format_title in program_title:
        return program_title
    return f"{program_title} · {format_title}"


def option_lines(name: str, options: Options, usual: Options) -> list[str]:
    """One line for each given option that differs from `usual` and from its default."""
    lines = []
    for option in FORMATS[name].options:
        value = options.get(option.name)
        if value is not None and value != usual.get(option.name, option.default):
            lines.append(_option_line(option, value))
    return lines


def _option_line(option: Option, value: OptionValue) -> str:
    if value is True:
        return translated(option.label)
    if value is False:
        shown = tr("no")
    elif isinstance(value, tuple):
        shown = short_list(value)
    elif str(value) in option.choices:
        shown = translated(option.choices[str(value)])
    else:
        shown = value_text(value)
    return tr("{option}: {value}", option=translated(option.label), value=shown)


def fields_synopsis(selection: Selection) -> str:
    """The chosen fields."""
    most = _MOST_FIELDS if selection.axes is None else 1
    if selection.fields is None:
        names = tr("All suitable fields") if selection.is_sampled else tr("All fields")
    elif selection.fields:
        names = short_list(selection.fields, most)
    else:
        return tr("No field")
    if selection.fields is None and selection.compute:
        names = f"{names} + {short_list(selection.compute, most)}"
    if selection.axes is not None and read_axes(selection.axes).kind == "cylindrical":
        names = tr("{fields}; cylindrical axes", fields=names)
    elif selection.axes is not None:
        names = tr("{fields}; rotated axes", fields=names)
    if selection.components:
        return tr("{fields}; some components", fields=names)
    return names


def steps_synopsis(selection: WizardSelection) -> str:
    """The chosen steps, by result if the results differ in them."""
    if selection.common.envelope:
        return tr("Envelope: {steps}", steps=_steps_by_result(selection))
    return _steps_by_result(selection)


def _steps_by_result(selection: WizardSelection) -> str:
    if selection.common.combine:
        return short_list(
            [name_and_sum(text)[0] for text in selection.common.combine], _MOST_FIELDS
        )
    if not selection.own_steps:
        return _steps(selection.common.steps)
    parts = []
    for result, steps in selection.own_steps.items():
        if steps is None or steps.values:
            parts.append(f"{_steps(steps)} ({result})")
    return "; ".join(parts)


def _steps(steps: Steps | None) -> str:
    if steps is None:
        return tr("All steps")
    if not steps.values:
        return tr("No step")
    if tuple(steps.values) == ("last",):
        return tr("Last step")
    return f"{tr(STEP_VARIABLES[steps.by])} {short_list(steps.values)}"


def part_synopsis(selection: Selection) -> str:
    """The sampling, the cut and the region."""
    if selection.is_sampled:
        return _sampling_synopsis(selection)
    parts = []
    if selection.restriction:
        parts.append(tr("Cut to {part}", part=cut_contents(selection.restriction)))
    if selection.region:
        parts.append(tr("Values on {part}", part=region_contents(selection.region)))
    if selection.deform is not None:
        parts.append(tr("Deformed ×{scale}", scale=f"{selection.deform:g}"))
    return "; ".join(parts) or tr("Everything")


def _sampling_synopsis(selection: Selection) -> str:
    parts = []
    if selection.restriction:
        parts.append(cut_contents(selection.restriction))
    if selection.region:
        parts.append(region_contents(selection.region))
    title = sampling_title(selection)
    if selection.onto is not None:
        title = tr("Onto {file}", file=Path(selection.onto).name)
    return " · ".join([title, *parts])


def sampling_title(selection: Selection) -> str:
    """The kind of sampling that a selection has, in a word or two."""
    titles = {"path": tr("Path"), "wall": tr("Wall"), "total": tr("Total")}
    return titles.get(sample_kind(selection) or "", tr("Other mesh"))


def sampling_hint(selection: Selection) -> str:
    """Which fields the selection's sampling takes. It is empty if there is no sampling."""
    if selection.linearise:
        return tr("The Region page has a wall, which takes whole stress tensors only.")
    if selection.total is not None:
        return tr("The Region page has a total, which takes reactions and nodal forces only.")
    if selection.is_sampled:
        return tr(
            "The Region page has a path or another mesh, so values are interpolated from nodes."
        )
    return ""


def sampling_details(selection: Selection) -> str:
    """The points of a path or a total, or the file of another mesh. It is empty if it has none."""
    points = [_in_brackets(point) for point in points_of(selection)]
    if selection.path is not None:
        return tr_count(
            count_of(selection),
            "{count:,} point, from {start} to {end}",
            "{count:,} points, from {start} to {end}",
            start=points[0],
            end=points[1],
        )
    if selection.total is not None:
        return tr("moments about {point}", point=points[0])
    return selection.onto or ""


def axes_details(selection: Selection) -> str:
    """The selection's axes, in words. It is empty for the global axes."""
    if selection.axes is None:
        return ""
    axes = read_axes(selection.axes)
    if axes.kind == "rotated":
        return tr("rotated by {angles} degrees", angles=_in_brackets(axes.numbers))
    return tr(
        "cylindrical, origin {origin}, axis {axis}",
        origin=_in_brackets(axes.numbers[:3]),
        axis=_in_brackets(axes.numbers[3:]),
    )


def _in_brackets(numbers: Iterable[float]) -> str:
    return "({})".format("; ".join(value_text(number, 6) for number in numbers))


def cut_contents(cut: Restriction) -> str:
    """The groups and cells of a cut."""
    return region_contents(Region(cell_groups=cut.cell_groups, cells=cut.cells))


def region_contents(region: Region) -> str:
    """The groups, cells and nodes of a region."""
    parts = []
    if region.cell_groups or region.node_groups:
        parts.append(short_list([*region.cell_groups, *region.node_groups]))
    if region.cells:
        count = _plural_count(region.cells)
        parts.append(
            tr_count(count, "cell {labels}", "cells {labels}", labels=short_list(region.cells))
        )
    if region.nodes:
        count = _plural_count(region.nodes)
        parts.append(
            tr_count(count, "node {labels}", "nodes {labels}", labels=short_list(region.nodes))
        )
    return ", ".join(parts) or tr("nothing yet")


def _plural_count(words: Sequence[str | int]) -> int:
    """1 for a single label; 2 for a list, a range or a shape, which need the plural."""
    if len(words) == 1 and str(words[0]).isalnum():
        return 1
    return 2


def scope_synopsis(selection: WizardSelection) -> str:
    """The result, the steps and the part of the mesh that a selection takes its fields from."""
    common = selection.common
    parts = []
    if common.result:
        parts.append(common.result)
    if common.steps is not None or selection.own_steps or common.envelope or common.combine:
        parts.append(steps_synopsis(selection))
    if common.is_sampled or common.region or common.restriction:
        parts.append(part_synopsis(common))
    return " · ".join(parts) or tr("All steps")
