"""Bring the French catalogues up to date with the texts in the code.

    python packaging/translations.py

Each layer of the engine and of the wizard has one gettext catalogue in resources/translations/fr.
Run this after changing a text, then fill in the entries that it lists with any editor of .po files.
"""

import ast
from dataclasses import dataclass
from pathlib import Path

import polib

ROOT = Path(__file__).resolve().parents[1]
FRENCH = ROOT / "resources/translations/fr"
SOURCES = (ROOT / "engine/resuport", ROOT / "gui/resuport_gui")

HEADER = {
    "Project-Id-Version": "Resuport",
    "Language": "fr",
    "MIME-Version": "1.0",
    "Content-Type": "text/plain; charset=UTF-8",
    "Content-Transfer-Encoding": "8bit",
    "Plural-Forms": "nplurals=2; plural=(n > 1);",
    "X-Thousands-Separator": '"\N{NARROW NO-BREAK SPACE}"',
}


@dataclass(frozen=True, order=True)
class Text:
    """A template, and its plural if it has one."""

    template: str
    plural: str = ""


def packages() -> list[Path]:
    """The packages that have a catalogue: the two top ones, and the layers directly inside them."""
    layers = [path.parent for source in SOURCES for path in source.glob("*/__init__.py")]
    return sorted([*SOURCES, *layers])


def catalogue_path(package: Path) -> Path:
    """The French catalogue of a package."""
    return FRENCH / (".".join(package.relative_to(ROOT).parts[1:]) + ".po")


def texts_of(package: Path) -> list[Text]:
    """The texts of a whole layer, or those of the loose files of a top package."""
    found = set()
    pattern = "*.py" if package in SOURCES else "**/*.py"
    for path in package.glob(pattern):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
                found.update(_texts_of_call(node.func.id, node.args))
    return sorted(found)


def _texts_of_call(function: str, arguments: list[ast.expr]) -> list[Text]:
    literals = [
        argument.value if isinstance(argument, ast.Constant) else None for argument in arguments
    ]
    if function in ("say", "tr", "translatable") and literals and literals[0]:
        return [Text(literals[0])]
    if function in ("say_count", "tr_count") and literals[1] and literals[2]:
        return [Text(literals[1], literals[2])]
    return []


def known_entries() -> dict[Text, polib.POEntry]:
    """Every translated entry of every catalogue."""
    entries = (entry for path in sorted(FRENCH.glob("*.po")) for entry in polib.pofile(path))
    return {Text(entry.msgid, entry.msgid_plural): entry for entry in entries if entry.translated()}


def update(package: Path, known: dict[Text, polib.POEntry]) -> list[Text]:
    """Write a package's catalogue anew. Gives the texts that still lack their French."""
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.metadata = HEADER
    texts = texts_of(package)
    for text in texts:
        catalogue.append(known.get(text) or _blank_entry(text))
    if texts:
        catalogue.save(str(catalogue_path(package)))
    else:
        catalogue_path(package).unlink(missing_ok=True)
    return [text for text in texts if text not in known]


def _blank_entry(text: Text) -> polib.POEntry:
    if text.plural:
        return polib.POEntry(
            msgid=text.template, msgid_plural=text.plural, msgstr_plural={0: "", 1: ""}
        )
    return polib.POEntry(msgid=text.template)


def main() -> None:
    known = known_entries()
    for package in packages():
        for text in update(package, known):
            print(f"{catalogue_path(package).name}: {text.template!r}")


if __name__ == "__main__":
    main()
