import importlib.util
from pathlib import Path

import pytest

from resuport import Selection, make_plan
from resuport.formats.registry import FORMATS
from resuport_gui.language import install_language, tr
from resuport_gui.wording import spoken
from support.models import zoo_study


@pytest.fixture
def french(qapp):
    install_language("fr")
    yield
    install_language("en")


def test_every_text_has_a_compiled_french_translation_with_the_same_gaps(french):
    spec = importlib.util.spec_from_file_location(
        "translations", Path(__file__).parents[2] / "packaging/translations.py"
    )
    tool = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(tool)
    known = tool.translations()
    assert sorted(known) == tool.texts()
    assert [
        text for text, words in known.items() if not words or tr(text) != words or words.count("{}") != text.count("{}")
    ] == []


@pytest.mark.parametrize("name", FORMATS)
def test_the_engines_notices_are_translated(french, name):
    for notice in make_plan(zoo_study(), Selection(), format=name).notices:
        assert not {"the", "of", "left", "cells", "is"} & set(spoken(notice.message).split()), notice.message


def test_counts_and_names_are_carried_into_the_translation(french):
    sentence = spoken("1,200 PYRAM5 cells left out, with their values: I-DEAS has no such type.")
    assert (
        " ".join(sentence.split())
        == "L’export écarte 1 200 mailles PYRAM5, valeurs comprises : I-DEAS n’a pas ce type."
    )
