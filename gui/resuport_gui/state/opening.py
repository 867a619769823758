"""Read the files that the user gives: results and meshes, and perhaps a recipe."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from resuport import Recipe, SelectionError, load_recipe
from resuport.frontend import say
from resuport_gui.state.source import Source, open_source

RECIPE_SUFFIX = ".toml"


@dataclass(frozen=True, eq=False)
class Opened:
    """What some files hold. `paths` are the files as the user gave them."""

    paths: tuple[Path, ...]
    source: Source
    recipe: Recipe | None = None

    def close(self) -> None:
        """Release the files."""
        self.source.study.close()


def read_files(paths: Sequence[Path], already_open: Sequence[Path]) -> Opened:
    """Open sources, a recipe, or both. `already_open` serves a recipe whose own result is gone."""
    recipes = [path for path in paths if path.suffix.lower() == RECIPE_SUFFIX]
    sources = [path for path in paths if path not in recipes]
    recipe = None
    if recipes:
        recipe = load_recipe(recipes[0])
        sources = sources or _sources_for(recipe, already_open)
    if not sources:
        raise SelectionError(
            say("{path} names no source; open a result first, then this recipe", path=paths[0])
        )
    return Opened(tuple(paths), open_source([path.absolute() for path in sources]), recipe)


def _sources_for(recipe: Recipe, already_open: Sequence[Path]) -> list[Path]:
    if recipe.sources and all(path.exists() for path in recipe.sources):
        return list(recipe.sources)
    return list(already_open or recipe.sources)
