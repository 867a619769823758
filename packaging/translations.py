"""Bring the French translation files up to date with the wizard's texts.

Run it after changing a text, fill in the new entries of resources/translations/resuport_fr.ts (Qt Linguist opens it),
and run it again. Qt's own lupdate would miss the texts that the formats declare.
"""

import ast
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from resuport.formats.registry import FORMATS
from resuport.model.quantities import MEANINGS
from resuport_gui.language import CONTEXT
from resuport_gui.sentences import PHRASES, SENTENCES

ROOT = Path(__file__).resolve().parents[1]
FRENCH = ROOT / "resources/translations/resuport_fr.ts"
_TEXT_ARGUMENTS = {"tr": slice(1), "later": slice(1), "how_many": slice(1, 3)}


def texts() -> list[str]:
    found = [*SENTENCES, *PHRASES, *MEANINGS]
    for each in FORMATS.values():
        found += [target.programs for target in each.targets]
        found += [text for option in each.options for text in (option.label, *option.choices.values())]
    for path in sorted((ROOT / "gui").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in _TEXT_ARGUMENTS:
                arguments = node.args[_TEXT_ARGUMENTS[node.func.id]]
                found += [str(argument.value) for argument in arguments if isinstance(argument, ast.Constant)]
    return sorted(set(found))


def translations() -> dict[str, str]:
    messages = ElementTree.parse(FRENCH).iter("message")
    return {message.findtext("source", ""): message.findtext("translation", "") for message in messages}


def write(known: dict[str, str]) -> None:
    root = ElementTree.Element("TS", version="2.1", language="fr")
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = CONTEXT
    for text in texts():
        message = ElementTree.SubElement(context, "message")
        ElementTree.SubElement(message, "source").text = text
        state = {} if known.get(text) else {"type": "unfinished"}
        ElementTree.SubElement(message, "translation", state).text = known.get(text)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(FRENCH, "utf-8", xml_declaration=True)
    subprocess.run([Path(sys.executable).with_name("pyside6-lrelease"), FRENCH], check=True)


if __name__ == "__main__":
    write(translations())
