"""An open source: its meshes and results, with arrays left on disk until they are asked for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

from resuport.model.mesh import Mesh, Units
from resuport.model.notice import Notice
from resuport.model.result import Result


@dataclass(frozen=True, eq=False, repr=False)
class MeshEntry:
    """A mesh's names and counts, with its arrays left on disk until `mesh` is asked for.

    - `notices` say what the reader left out of it, or of the fields on it.
    - `ranked_by_solver` is true if Code_Aster would ignore the labels of this mesh, and number its
      nodes and cells by rank.
    - `cell_group_dimensions` gives the dimensions of each group's cells, ascending.
    """

    name: str
    dimension: int
    node_count: int
    cell_counts: Mapping[str, int]
    node_group_sizes: Mapping[str, int]
    cell_group_sizes: Mapping[str, int]
    load: Callable[[], Mesh]
    units: Units | None = None
    placeholder: bool = False
    notices: tuple[Notice, ...] = ()
    ranked_by_solver: bool = False
    cell_group_dimensions: Mapping[str, tuple[int, ...]] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<MeshEntry {self.name!r}, nodes: {self.node_count}>"

    @cached_property
    def mesh(self) -> Mesh:
        """The arrays, read once."""
        return self.load()

    @classmethod
    def of(cls, mesh: Mesh, notices: tuple[Notice, ...] = ()) -> MeshEntry:
        """The entry of a mesh that is already in memory."""
        return cls(
            mesh.name,
            mesh.dimension,
            mesh.node_count,
            {block.cell_type.name: len(block) for block in mesh.blocks},
            {name: len(members) for name, members in mesh.node_groups.items()},
            {name: len(members) for name, members in mesh.cell_groups.items()},
            lambda: mesh,
            mesh.units,
            mesh.placeholder,
            notices,
            cell_group_dimensions={
                name: mesh.dimensions_of(members) for name, members in mesh.cell_groups.items()
            },
        )


def _current_folder() -> Path:
    try:
        return Path.cwd()
    except OSError:
        return Path()


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The meshes and results of one or more open files.

    - `description` names the format, its version and the program that wrote it.
    - `notices` concern the whole source.
    - `needs_mesh` is true when the source has results whose mesh is in another file.
    - `other_inputs` are the files that were read besides `paths`, such as the includes of a deck.
    - `folder` is the working folder when the study was opened. Relative `paths` start from it.
    - Equal meshes of several files are merged, and so are their results of the same name.
      `separate` then has those of each file, under names such as `MAIL_2` and `RESU_2`.

    Close a study, or use it in a `with` block, to release its files.
    """

    paths: tuple[Path, ...]
    description: str
    meshes: tuple[MeshEntry, ...]
    results: tuple[Result, ...] = ()
    notices: tuple[Notice, ...] = ()
    needs_mesh: bool = False
    release: Callable[[], None] | None = None
    folder: Path = field(default_factory=_current_folder)
    separate: Study | None = None
    other_inputs: tuple[Path, ...] = ()

    def __repr__(self) -> str:
        return f"<Study of {[str(path) for path in self.paths]}, results: {list(self.results)}>"

    def results_on(self, mesh: str) -> tuple[Result, ...]:
        """The results that lie on the mesh of this name."""
        if self.separate and all(entry.name != mesh for entry in self.meshes):
            return self.separate.results_on(mesh)
        return tuple(result for result in self.results if result.mesh == mesh)

    def close(self) -> None:
        """Release the files. No value can be read afterwards."""
        if self.release is not None:
            self.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
