"""Messages keep their template, and every text has its French."""

import ast
import copy
import importlib.util
import pickle
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from string import Formatter

import polib
import pytest

from resuport import Notice, SourceError
from resuport.messages import as_sentence, joined, listed, say, say_count, translate
from resuport_gui.text.language import load_catalogue

ROOT = Path(__file__).parents[2]
_spec = importlib.util.spec_from_file_location("translations", ROOT / "packaging/translations.py")
translations = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(translations)

ENGLISH = load_catalogue("en")


@pytest.fixture(scope="module")
def french():
    return load_catalogue("fr")


def gaps(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name is not None}


def french_forms(entry):
    return tuple(entry.msgstr_plural.values()) or (entry.msgstr,)


@pytest.mark.parametrize(
    "package", translations.packages(), ids=lambda path: translations.catalogue_path(path).stem
)
def test_every_text_has_its_french_with_the_same_gaps(package):
    path = translations.catalogue_path(package)
    entries = polib.pofile(path) if path.exists() else []
    recorded = [translations.Text(entry.msgid, entry.msgid_plural) for entry in entries]
    assert recorded == translations.texts_of(package), "run packaging/translations.py"
    for entry in entries:
        assert entry.translated(), entry.msgid
        assert gaps(french_forms(entry)[-1]) == gaps(entry.msgid_plural or entry.msgid), entry.msgid
        assert gaps(french_forms(entry)[0]) <= gaps(entry.msgid) | gaps(entry.msgid_plural), (
            entry.msgid
        )


def test_a_text_has_the_same_french_in_every_package():
    versions = defaultdict(set)
    for path in translations.FRENCH.glob("*.po"):
        for entry in polib.pofile(path):
            versions[entry.msgid, entry.msgid_plural].add(french_forms(entry))
    assert {text: forms for text, forms in versions.items() if len(forms) > 1} == {}


def test_a_message_is_an_english_string():
    assert say_count(1, "{count:,} cell", "{count:,} cells") == "1 cell"
    assert say_count(1200, "{count:,} cell", "{count:,} cells") == "1,200 cells"
    assert joined([say("no mesh {name!r}", name="{a}"), "", "b"], "; ") == "no mesh '{a}'; b"


def test_the_users_own_words_are_never_translated(french):
    error = SourceError(
        "Tests of beam/{path} already exists", say("{path} already exists", path="a and 4 more")
    )
    assert translate(error.wording, french).split(":") == [
        "Tests of beam/{path} already exists\N{NO-BREAK SPACE}",
        " a and 4 more existe déjà",
    ]


def test_french_separates_thousands_with_a_space(french):
    assert (
        translate(listed(range(1202), most=2), french)
        == "0, 1 et 1\N{NARROW NO-BREAK SPACE}200 de plus"
    )


def test_a_sentence_gets_a_capital_but_a_name_does_not():
    assert as_sentence(joined([say("no mesh"), "b"]), ENGLISH) == "No mesh b"
    assert as_sentence(SourceError("beam", say("no mesh")).wording, ENGLISH) == "beam: no mesh"


def test_a_message_survives_copying_and_pickling(french):
    message = listed("abc", most=1)
    for twin in (copy.deepcopy(message), pickle.loads(pickle.dumps(message))):
        assert translate(twin, french) == "a et 2 de plus"


def test_what_scripts_get_is_a_plain_string_and_a_changed_notice_keeps_its_wording(french):
    notice = replace(Notice("kind", 1, listed("abc", most=1)), count=2)
    error = SourceError("beam", listed("abc", most=1), listed("de", most=1))
    assert {type(text) for text in (notice.message, str(error), error.cause, error.place)} == {str}
    assert translate(notice.wording, french) == "a et 2 de plus"
    assert replace(notice, message="other").wording == "other"


MESSAGE_ARGUMENTS = {
    "Notice": slice(2, 3),
    "SourceError": slice(1, 3),
    "SelectionError": slice(0, 1),
    "UsageError": slice(0, 1),
    "OutputError": slice(0, 1),
    "CancelledError": slice(0, 1),
    "NotUnderstoodError": slice(0, 1),
    "ScanError": slice(1, 2),
}


def is_plain_text(node):
    if isinstance(node, ast.Constant):
        return isinstance(node.value, str) and bool(node.value)
    return isinstance(node, ast.JoinedStr | ast.BinOp)


def is_untranslatable(node):
    """Whether English is put together here, or a notice's plain message is passed on."""
    if isinstance(node, ast.Assign):
        return ast.unparse(node.targets[0]) in ("message", "cause") and is_plain_text(node.value)
    if not isinstance(node, ast.Call) or not isinstance(node.func, ast.Name):
        return False
    if node.func.id in ("say", "tr") and isinstance(node.args[0], ast.JoinedStr | ast.BinOp):
        return True
    if node.func.id in ("say", "joined", "sentence", "translated"):
        return "notice.message" in ast.unparse(node)
    return any(map(is_plain_text, node.args[MESSAGE_ARGUMENTS.get(node.func.id, slice(0))]))


def untranslatable_lines(code):
    return [node.lineno for node in ast.walk(ast.parse(code)) if is_untranslatable(node)]


def test_no_notice_or_error_is_made_from_a_plain_string():
    paths = [path for folder in translations.SOURCES for path in folder.rglob("*.py")]
    found = {path: untranslatable_lines(path.read_text("utf-8")) for path in paths}
    assert {path: lines for path, lines in found.items() if lines} == {}
    assert untranslatable_lines('message = f"{n} cells"\nUsageError("no")') == [1, 2]
