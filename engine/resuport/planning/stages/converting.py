"""Converts one field: finds the factor of each component, or says why there is none."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

from resuport.errors import SelectionError
from resuport.messages import listed, say
from resuport.model.field import Field
from resuport.model.notice import Notice
from resuport.model.physics.dimensions import Dimension, holds_order_numbers, kind_of
from resuport.model.physics.unit_names import NamedUnit, read_unit
from resuport.model.physics.units import UNIT_SYSTEMS
from resuport.model.result import Result
from resuport.operations.notices import FieldWithNotices
from resuport.operations.patches import without_empty_steps
from resuport.operations.pointwise.units import Scale, scaled
from resuport.operations.subsets.components import with_components
from resuport.planning.resolve.chosen import ChosenField
from resuport.planning.resolve.conversion import Conversion
from resuport.planning.resolve.resolution import ResolvedSelection
from resuport.planning.stages.dimensions import ModelDimensions
from resuport.remedy import Remedy

Obstacle: TypeAlias = Literal["unknown-dimension", "unknown-force", "plane-or-axisymmetric"]
"""Why a component cannot be converted. It is also the kind of the notice."""

_CAUSES: dict[Obstacle, str] = {
    "unknown-dimension": say("its dimension is not known"),
    "unknown-force": say(
        "the source states a unit of length but none of force; say which units it is in (--units)"
    ),
    "plane-or-axisymmetric": say(
        "it is per thickness in a plane model but per radian in an axisymmetric one; say which "
        "the model is (--element plane-strain, plane-stress or axisymmetric)"
    ),
}

_MOST_COMPONENTS = 6


@dataclass(frozen=True, eq=False)
class FieldConverter:
    """Converts the fields that the chain makes from one chosen field."""

    resolved: ResolvedSelection
    result: Result
    chosen: ChosenField

    @property
    def _conversion(self) -> Conversion:
        assert self.resolved.conversion is not None
        return self.resolved.conversion

    @cached_property
    def _model(self) -> ModelDimensions:
        assert self.resolved.entry is not None
        return ModelDimensions(self.resolved, self.resolved.entry.mesh, self.result.name)

    def obstacles(self) -> set[Obstacle]:
        """What prevents converting some components of the chosen field."""
        scales = self._scales(self.chosen.field).values()
        return {scale for scale in scales if not isinstance(scale, Scale)}

    def unknown_components(self) -> set[str]:
        """The components of the chosen field whose dimension is not known."""
        scales = self._scales(self.chosen.field)
        return {name for name, scale in scales.items() if scale == "unknown-dimension"}

    def converted(self, field: Field) -> FieldWithNotices:
        """The converted field. What cannot be converted is left out, unless the user named it."""
        scales = self._scales(field)
        notices = self._scale_notices(field)
        for obstacle in _CAUSES:
            names = [name for name, scale in scales.items() if scale == obstacle]
            if names:
                notices.append(self._obstacle_notice(field, names, obstacle))
        known = {name: scale for name, scale in scales.items() if isinstance(scale, Scale)}
        if not known and not self.chosen.by_name:
            return FieldWithNotices(replace(field, steps=()), tuple(notices))
        if len(known) < len(scales) and not self.chosen.by_name:
            field = without_empty_steps(with_components(field, list(known)))
        if self.result.analysis in ("modal", "buckling"):
            # The size of a mode is arbitrary, so its values have no unit.
            known = {name: scale._replace(unit="") for name, scale in known.items()}
        return FieldWithNotices(scaled(field, known), tuple(notices))

    def _scales(self, field: Field) -> dict[str, Scale | Obstacle]:
        units = field.units or ("",) * len(field.components)
        pairs = zip(field.components, units, strict=True)
        return {name: self._scale(field, name, unit) for name, unit in pairs}

    def _scale(self, field: Field, component: str, unit_name: str) -> Scale | Obstacle:
        request = self.chosen.request
        possible = self._model.possible(field, component, request and request.derivation)
        own = read_unit(unit_name)
        if own is not None and not holds_order_numbers(field):
            return self._scale_of_own_unit(own, unit_name, possible)
        if not possible and self._conversion.changes_nothing:
            return Scale(1.0, unit_name)
        return self._scale_of_dimension(possible, unit_name)

    def _scale_of_dimension(self, possible: list[Dimension], unit_name: str) -> Scale | Obstacle:
        factors = {self._conversion.factor(each.length, each.force) for each in possible}
        if not factors:
            return "unknown-dimension"
        if len(factors) > 1:
            return "plane-or-axisymmetric"
        factor = factors.pop()
        if factor is None:
            return "unknown-force"
        if len(possible) > 1:
            return Scale(factor, "")
        if possible[0] == Dimension():
            # Such as a temperature, which keeps its own unit.
            return Scale(factor, unit_name)
        return Scale(factor, possible[0].unit_in(self._conversion.target))

    def _scale_of_own_unit(
        self, own: NamedUnit, unit_name: str, possible: list[Dimension]
    ) -> Scale | Obstacle:
        """The scale of a component that states its unit. Only `--units` overrules that unit."""
        conversion = self._conversion
        if not own.length and not own.force:
            return Scale(1.0, unit_name)
        fitting = [each for each in possible if _powers(each) == own[1:]]
        if not fitting and any(_is_whole_of(each, own) for each in possible):
            # Such as N for the reaction of a plane model, which does not say per what.
            return self._scale_of_whole(own, possible)
        if fitting and conversion.is_stated:
            return self._scale_of_dimension(fitting, unit_name)
        dimension = next(iter(fitting), None) or _dimension_of_unit(own)
        return Scale(conversion.factor_from(own), dimension.unit_in(conversion.target))

    def _scale_of_whole(self, own: NamedUnit, possible: list[Dimension]) -> Scale | Obstacle:
        scale = self._scale_of_dimension(possible, "")
        size = self._conversion.source_size(own.length, own.force)
        if not isinstance(scale, Scale) or size is None or self._conversion.is_stated:
            return scale
        return scale._replace(factor=scale.factor * float(own.size / size))

    def _obstacle_notice(self, field: Field, names: list[str], obstacle: Obstacle) -> Notice:
        """The notice for components that are not converted. A question is an error if named."""
        label = field.label
        if len(names) < len(field.components):
            label = say("{field} ({names})", field=label, names=listed(names, _MOST_COMPONENTS))
        remedy: Remedy | None = None
        if obstacle == "unknown-force":
            remedy = self._conversion.remedy
        cause = _CAUSES[obstacle]
        if not self.chosen.by_name:
            message = say(
                "{field} is left out, as it cannot be converted: {cause}.", field=label, cause=cause
            )
        elif obstacle == "unknown-dimension":
            message = say(
                "{field} is written as it is, not converted: {cause}.", field=label, cause=cause
            )
        else:
            message = say(
                "{field} cannot be converted (--convert-to): {cause}", field=label, cause=cause
            )
            raise SelectionError(message, "convert_to", remedy=remedy)
        return Notice(obstacle, len(names), message, field_names=(field.name,), remedy=remedy)

    def _scale_notices(self, field: Field) -> list[Notice]:
        """The notices about what a conversion keeps or overrules."""
        conversion = self._conversion
        notices = []
        if conversion.is_stated and self._contradicted_units(field):
            message = say(
                "The source gives {field} in {own}, but it is taken to be in {stated}, as asked.",
                field=field.label,
                own=listed(self._contradicted_units(field)),
                stated=str(conversion.source),
            )
            notices.append(Notice("other-units", 1, message, field_names=(field.name,)))
        if conversion.changes_nothing:
            return notices
        if kind_of(field) == "TEMP":
            message = say("Temperatures are not converted: they keep the scale of the source.")
            notices.append(Notice("temperature-kept", 1, message, loss=False))
        if self.result.analysis in ("modal", "buckling"):
            message = say(
                "The modes of {result} are converted like displacements, with their stresses and "
                "modal masses. They keep their shape, but not their norm (such as unit mass).",
                result=self.result.name,
            )
            notices.append(Notice("mode-norm", 1, message, loss=False))
        return notices

    def _contradicted_units(self, field: Field) -> list[str]:
        """The field's own units that the stated system overrules."""
        names = []
        for component, name in zip(field.components, field.units, strict=False):
            own = read_unit(name)
            if own is None or not self._model.possible(field, component):
                continue
            if own.size != self._conversion.source_size(own.length, own.force):
                names.append(name)
        return list(dict.fromkeys(names))


def depends_on_plane_model(resolved: ResolvedSelection) -> bool:
    """Whether the user must still say if the model is plane or axisymmetric, to convert it."""
    if resolved.conversion is None:
        return False
    return any(
        "plane-or-axisymmetric" in FieldConverter(resolved, each.result, chosen).obstacles()
        for each in resolved.chosen
        for chosen in each.fields
    )


def unconverted_components(resolved: ResolvedSelection) -> dict[tuple[str, str], set[str]]:
    """The components that are written with no conversion, by the names of result and field."""
    if resolved.conversion is None:
        return {}
    unconverted = {}
    for each in resolved.chosen:
        for chosen in each.fields:
            names = FieldConverter(resolved, each.result, chosen).unknown_components()
            if names and chosen.by_name:
                unconverted[each.result.name, chosen.field.name] = names
    return unconverted


def _powers(dimension: Dimension) -> tuple[int, ...]:
    """The powers of length, force, time and angle of a dimension."""
    unit = read_unit(dimension.unit_in(UNIT_SYSTEMS["si"]))
    if unit is None:
        return (dimension.length, dimension.force, 0, 0)
    return (unit.length, unit.force, unit.time, unit.angle)


def _is_whole_of(dimension: Dimension, unit: NamedUnit) -> bool:
    """Whether a dimension is that of a unit of force or energy, per length or per radian."""
    per_length = (unit.length - 1, 1, 0, 0)
    per_radian = (unit.length, 1, 0, -1)
    is_whole = unit[1:] in ((0, 1, 0, 0), (1, 1, 0, 0))
    return is_whole and _powers(dimension) in (per_length, per_radian)


def _dimension_of_unit(unit: NamedUnit) -> Dimension:
    """The dimension of any unit, spelt with length, force, seconds and radians."""
    if unit[1:] == (-2, 1, 0, 0):
        return Dimension(unit.length, unit.force, "{P}")
    powers = {"{F}": unit.force, "{L}": unit.length, "s": unit.time, "rad": unit.angle}
    above = ".".join(_raised(name, power) for name, power in powers.items() if power > 0)
    below = [_raised(name, -power) for name, power in powers.items() if power < 0]
    return Dimension(unit.length, unit.force, "/".join([above or "1", *below]))


def _raised(symbol: str, power: int) -> str:
    if power == 1:
        return symbol
    return f"{symbol}{power}"
