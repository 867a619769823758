"""Parsing of Code_Aster's field names."""

from __future__ import annotations

from dataclasses import dataclass

from resuport.model.field import LOCATION_KEYWORDS, Field
from resuport.model.physics.quantities import stem_of

LOCATIONS = {keyword: location for location, keyword in LOCATION_KEYWORDS.items()}

_ORIGINS = ("DEPL", "TEMP", "PRES", "ELGA", "SIEF", "SIGM", "EPSI", "EPME")
"""The third words of old names, such as SIEF_ELGA_DEPL. They only name the solver's input."""


@dataclass(frozen=True)
class FieldName:
    """A field's name taken apart: `SIEF_ELGA_DEPL` has the stem SIEF and the place ELGA.

    `ending` separates it from other fields of its kind, such as `_SUP` in `SIGM_ELNO_SUP`.
    """

    stem: str
    place: str
    ending: str = ""

    @classmethod
    def parse(cls, name: str) -> FieldName | None:
        """Parse a name. None if it has no word for a location, such as ELGA."""
        words = name.split("_")
        for rank, word in enumerate(words[1:], 1):
            if word.upper() in LOCATIONS:
                return cls._from_words("_".join(words[:rank]), word.upper(), words[rank + 1 :])
        return None

    @classmethod
    def _from_words(cls, stem: str, place: str, rest: list[str]) -> FieldName:
        if rest and rest[0].upper() in _ORIGINS:
            origin, *rest = rest
            if stem.upper() == "EQUI":
                stem = stem_of(f"EQUI_{origin.upper()}") or stem
        return cls(stem, place, "".join(f"_{word.upper()}" for word in rest if word))

    @classmethod
    def of(cls, field: Field) -> FieldName:
        """A field's parsed name, with its real location. One Gauss point per cell stays ELGA."""
        parsed = cls.parse(field.name)
        place = LOCATION_KEYWORDS[field.location]
        if parsed is None:
            return cls(field.name, place)
        if place == "ELEM" and parsed.place == "ELGA":
            return parsed
        return cls(parsed.stem, place, parsed.ending)

    def spelt(self, stem: str, place: str) -> str:
        """The name of a related field, with the same ending."""
        return f"{stem}_{place}{self.ending}"
