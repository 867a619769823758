"""The content of a command file as plain records, before it is matched to a source."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from resuport.commands.script.values import Concept
from resuport.model.notice import Notice
from resuport.selection.parts import Region, Restriction, Steps
from resuport.selection.selection import Part, Selection
from resuport.selection.value_types import Options

Aspect: TypeAlias = Literal["fields", "part", "components", "steps", "region", "restriction"]


@dataclass(frozen=True, eq=False)
class ResuBlock:
    """One RESU block. `selection` uses the names of the command file.

    `concept` is the block's result or lone field, and `mesh` its MAILLAGE. In a call `to_med`,
    `names_variables` is IMPR_NOM_VARI and `med_parameters` is NOM_PARA.
    """

    selection: Selection
    concept: Concept | None
    mesh: Concept | None
    to_med: bool = False
    names_variables: bool = False
    med_parameters: tuple[str, ...] = ()

    @property
    def lone(self) -> bool:
        """Whether the block prints a field that belongs to no result."""
        return self.concept is not None and self.selection.result is None


class MedFile(NamedTuple):
    """A MED file of the study: its unit, and how often DEFI_FICHIER has reopened that unit."""

    unit: int | None
    reopened: int


@dataclass(frozen=True, eq=False, kw_only=True)
class MedBlock:
    """One RESU block of a MED call: what it stored, and under which names.

    - `fields` is None for all.
    - `new_names` gives NOM_CHAM_MED by field, and `result_name` is NOM_RESU_MED.
    - `unknown` lists the limits that the block has, but whose values are unknown.
    - An `anonymous` block names an unknown concept, so it may have stored any.
    - `mesh` is the mesh that it wrote, if known.
    """

    file: MedFile
    line: int
    position: int
    concept: Concept | None = None
    mesh: Concept | None = None
    lone: bool = False
    anonymous: bool = False
    fields: tuple[str, ...] | None = None
    new_names: Mapping[str, str] = field(default_factory=dict)
    result_name: str = ""
    part: Part | None = None
    components: tuple[str, ...] = ()
    steps: Steps | None = None
    region: Region | None = None
    restriction: Restriction | None = None
    unknown: frozenset[Aspect] = frozenset()


@dataclass(frozen=True)
class Call:
    """One IMPR_RESU call. `error` says why it cannot be replayed.

    - `selections` use the names of the command file, until the call is matched to a source.
    - `file` is the included file that holds the call; None for the command file itself.
    - `position` is the rank of its statement among all those that the study runs.
    - `med_blocks` says what it wrote to MED, even if it cannot be replayed.
    - `defined` holds the names of all the file's concepts.
    """

    line: int
    format: str | None
    unit: int | None = None
    options: Options = field(default_factory=dict)
    selections: tuple[Selection, ...] = ()
    notices: tuple[Notice, ...] = ()
    error: str | None = None
    file: Path | None = None
    position: int = 0
    resu_blocks: tuple[ResuBlock, ...] = ()
    med_blocks: tuple[MedBlock, ...] = ()
    defined: frozenset[str] = frozenset()


@dataclass(frozen=True)
class CommandFile:
    """The calls and the concepts of a command file.

    `notices` report code that the study runs but that could not be read. `inputs` lists the files
    that it includes or imports. No output may replace them.
    """

    calls: tuple[Call, ...]
    concepts: tuple[Concept, ...] = ()
    notices: tuple[Notice, ...] = ()
    inputs: tuple[Path, ...] = ()


@dataclass(frozen=True)
class UserHints:
    """What the user gave with --concept and --source-unit.

    `concepts` maps the name of a concept to its name in the source. `unit` is the unit on which
    the study wrote the source.
    """

    concepts: Mapping[str, str] = field(default_factory=dict)
    unit: int | None = None

    def allows(self, med_block: MedBlock) -> bool:
        """Whether a block may have written to the source."""
        return self.unit is None or med_block.file.unit in (None, self.unit)
