"""What a command file says, as plain records. Nothing here knows a study."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from resuport.commands.values import Concept
from resuport.model.notice import Notice
from resuport.planning.declaration import Options
from resuport.planning.selection import Part, Region, Restriction, Selection, Steps

Aspect: TypeAlias = Literal["fields", "part", "components", "steps", "region", "restriction"]


@dataclass(frozen=True, eq=False)
class Request:
    """One RESU block. `selection` names things as the file does.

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
    """A file that the study writes: a unit, and how often DEFI_FICHIER has named it before."""

    unit: int | None
    reopened: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Store:
    """One RESU block of a MED call: what it put in the file, and under which names.

    `fields` is None for all. `new_names` gives NOM_CHAM_MED by field, and `result_name` is
    NOM_RESU_MED. `unknown` lists the limits that the block has but that only running it would tell.
    An `anonymous` block may have stored any concept, as its own is a parameter or is unknown.
    `mesh` is the one that it wrote, where the commands tell.
    """

    file: MedFile
    line: int
    moment: int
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

    - `selections` name things as the file does, until the call is bound to a study.
    - `file` is the included file that holds the call; None for the command file itself.
    - `moment` is the rank of its statement among all those that the study runs.
    - `stores` says what it wrote to MED, even if it cannot be replayed.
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
    moment: int = 0
    requests: tuple[Request, ...] = ()
    stores: tuple[Store, ...] = ()
    defined: frozenset[str] = frozenset()


@dataclass(frozen=True)
class CommandFile:
    """A command file, read.

    `notices` report the commands that it runs but that could not be seen. `inputs` lists the
    other files that it names as its own text, which no output may replace.
    """

    calls: tuple[Call, ...]
    concepts: tuple[Concept, ...] = ()
    notices: tuple[Notice, ...] = ()
    inputs: tuple[Path, ...] = ()


@dataclass(frozen=True)
class Hints:
    """What the user says where the files cannot tell.

    `concepts` gives, for the name of a concept, the name under which the source stores it.
    `unit` is the one on which the study wrote the source.
    """

    concepts: Mapping[str, str] = field(default_factory=dict)
    unit: int | None = None

    def allows(self, store: Store) -> bool:
        """Whether a block may have written to the source."""
        return self.unit is None or store.file.unit in (None, self.unit)
