"""Messages keep their template, and every text has its French."""

import copy
import importlib.util
import pickle
from collections import defaultdict
from pathlib import Path
from string import Formatter

import polib
import pytest

from resuport import SourceError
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
    assert translate(error.message, french).split(":") == [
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
    assert as_sentence(SourceError("beam", say("no mesh")).message, ENGLISH) == "beam: no mesh"


def test_a_message_survives_copying_and_pickling(french):
    message = listed("abc", most=1)
    for twin in (copy.deepcopy(message), pickle.loads(pickle.dumps(message))):
        assert translate(twin, french) == "a et 2 de plus"
