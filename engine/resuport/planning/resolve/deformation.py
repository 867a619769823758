"""The displacement and the step that `--deform` moves the mesh by."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from resuport.errors import SelectionError
from resuport.messages import listed, say
from resuport.model.field import Field
from resuport.model.mesh import Mesh
from resuport.model.physics.dimensions import holds_order_numbers, kind_of
from resuport.model.physics.quantities import is_symbolic
from resuport.model.physics.turned_names import has_other_axes
from resuport.model.result import Result
from resuport.model.step import Step
from resuport.planning.resolve.lookup import Diagnostics
from resuport.planning.resolve.steps import choose_steps
from resuport.remedy import Remedy
from resuport.selection.selection import Selection

_TRANSLATIONS = ("DX", "DY", "DZ"), ("UX", "UY", "UZ"), ("X", "Y", "Z")


@dataclass(frozen=True, eq=False)
class Deformation:
    """The mesh moves by `scale` times the `components` of a field, at one step of a result."""

    result: Result
    field: Field
    components: tuple[str, ...]
    step: Step
    scale: float


def deformation_of(
    selection: Selection,
    mesh: Mesh,
    results: Sequence[Result],
    chosen: Sequence[Result],
    diagnostics: Diagnostics,
) -> Deformation:
    """Find the displacement at the one chosen step. It need not be among the chosen fields.

    `results` are all those of the selection. `chosen` have only its chosen fields and steps.
    """
    assert selection.deform is not None
    if mesh.placeholder:
        raise _refusal(say("the source holds no mesh"))
    results = [result for result in results if displacements_of(result, mesh)]
    if not results:
        raise _refusal(say("no chosen result has a displacement at nodes, in the global axes"))
    if len(selection.combine) > 1:
        raise _refusal(say("it needs one step, so give only one combination (--combine)"))
    steps = {each.name: each.steps for each in chosen}
    if steps.keys().isdisjoint(result.name for result in results):
        wanted = None if selection.combine else selection.steps
        found = Diagnostics(selection.skip_unknown)
        pairs = zip(results, choose_steps(results, wanted, found), strict=True)
        # No value of these results is asked for, so one that lacks the step loses nothing.
        diagnostics.add(*(notice for notice in found.notices if not notice.loss))
        steps = {result.name: own for result, own in pairs}
    result, step = _one_step(results, steps)
    field = _one_field(displacements_of(result, mesh), chosen)
    if step not in field.steps:
        cause = say("{field} is not stored at step {order}", field=field.name, order=step.order)
        raise _refusal(cause)
    if field.is_complex and selection.part not in ("real", "imag"):
        cause = say("{field} is complex; choose its real or imaginary part", field=field.name)
        raise _refusal(cause, Remedy(label=say("Take the real part"), part="real"))
    return Deformation(result, field, _translations(field, mesh.is_plane), step, selection.deform)


def displacements_of(result: Result, mesh: Mesh) -> list[Field]:
    """The fields of a result that can move the mesh."""
    return [field for field in result.fields if _translations(field, mesh.is_plane)]


def _refusal(cause: str, remedy: Remedy | None = None) -> SelectionError:
    message = say("the mesh cannot be deformed (--deform): {cause}", cause=cause)
    return SelectionError(message, "deform", remedy=remedy)


def _translations(field: Field, is_plane: bool) -> tuple[str, ...]:
    """The X, Y and Z of a displacement; none for any other field. Reactions have the same names."""
    name = field.name.upper()
    is_named_so = not field.stated_kind and not is_symbolic(name) and "DEPL" in name
    if field.location != "nodes" or not (kind_of(field) == "DEPL" or is_named_so):
        return ()
    if holds_order_numbers(field) or has_other_axes(field):
        return ()
    for names in _TRANSLATIONS:
        held = tuple(each for each in names if each in field.components)
        if held == names or (is_plane and held == names[:2]):
            return held
    return ()


def _one_step(
    results: Sequence[Result], steps: Mapping[str, Sequence[Step]]
) -> tuple[Result, Step]:
    """The one chosen step of these results. `steps` has those chosen, by the name of the result."""
    pairs = [(result, step) for result in results for step in steps.get(result.name, ())]
    if any(not result.lone for result, _ in pairs):
        pairs = [(result, step) for result, step in pairs if not result.lone]
    names = list(dict.fromkeys(result.name for result, _ in pairs))
    if len(names) > 1:
        cause = say(
            "it needs one step of one result; choose among {results} (--result)",
            results=listed(names),
        )
        raise _refusal(cause)
    if len(pairs) != 1:
        cause = say(
            "it needs one step, but {count:,} are chosen; choose one (--order, --mode)",
            count=len(pairs),
        )
        raise _refusal(cause)
    return pairs[0]


def _one_field(candidates: list[Field], chosen: Sequence[Result]) -> Field:
    """The one displacement that is chosen; else DEPL; else the only one."""
    chosen_names = {field.name for result in chosen for field in result.fields}
    fields = [each for each in candidates if each.name in chosen_names] or candidates
    fields = [each for each in fields if each.name == "DEPL"] or fields
    if len(fields) > 1:
        names = listed(field.name for field in fields)
        cause = say("{names} are all displacements; choose one with --field", names=names)
        raise _refusal(cause)
    return fields[0]
