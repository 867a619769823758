"""Which mesh of the source a command file's mesh is."""

from __future__ import annotations

from collections.abc import Sequence

from resuport.commands.calls import Call, Hints
from resuport.commands.holdings import is_numbered, stored_as
from resuport.commands.lineage import names_of_mesh, original_of
from resuport.commands.values import Concept
from resuport.errors import SelectionError
from resuport.messages import listed, say


class Meshes:
    """Matches the meshes that calls print to the `names` that a source has."""

    def __init__(self, names: Sequence[str], calls: Sequence[Call], hints: Hints) -> None:
        self._names = names
        self._hints = hints
        self._defined: set[str] = set()
        self._printed: set[str] = set()
        self._stored: list[Concept | None] = []
        for call in calls:
            self._defined |= call.defined
            self._printed |= {request.mesh.name for request in call.requests if request.mesh}
            self._stored += [store.mesh for store in call.stores if hints.allows(store)]

    def name_of(self, mesh: Concept) -> str:
        """The source's name for a mesh. The error says what the user can do if there is none."""
        name = self._hints.concepts.get(mesh.name, mesh.name)
        found = stored_as(name, self._names)
        if found and mesh.name not in self._hints.concepts and self._is_of_namesake(mesh):
            raise SelectionError(
                say(
                    "the study has several meshes called {name}, and the source holds a different "
                    "one",
                    name=mesh.name,
                )
            )
        if not found and len(self._printed) == len(self._names) == 1:
            found = [each for each in self._names if self._may_be(mesh, each)]
        if len(found) == 1:
            return found[0]
        message = say(
            "the source has no mesh {name}; it has {names}. Give the stored name with "
            "--concept {concept}=NAME",
            name=name,
            names=listed(self._names),
            concept=mesh.name,
        )
        raise SelectionError(message)

    def _is_of_namesake(self, mesh: Concept) -> bool:
        names = {stored.name for stored in self._stored if stored}
        return mesh.name in names and self._only_others_are_stored(mesh)

    def _may_be(self, mesh: Concept, name: str) -> bool:
        if any(stored and original_of(stored) is original_of(mesh) for stored in self._stored):
            return True
        if is_numbered(name):
            return not self._only_others_are_stored(mesh)
        others = self._defined - names_of_mesh(mesh)
        return not any(stored_as(other, [name]) for other in others)

    def _only_others_are_stored(self, mesh: Concept) -> bool:
        for stored in self._stored:
            if stored is None or not stored.command or original_of(stored) is original_of(mesh):
                return False
        return bool(mesh.command and self._stored)
