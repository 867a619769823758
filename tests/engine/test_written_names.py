"""Scripts look up what we write by name, so a released name never changes."""

from pathlib import Path

import pytest

from resuport.exporting.programs import PROGRAM_NAMES
from resuport.formats.registry import FORMATS, READERS
from support.written_names import SOURCES, names_written, recorded_names


@pytest.mark.parametrize("source", SOURCES)
def test_every_recorded_name_is_still_written(source, tmp_path):
    SOURCES[source](tmp_path / source)
    recorded = {key: names for key, names in recorded_names().items() if key.startswith(source)}
    assert recorded
    missing = {}
    for command, names in recorded.items():
        lost = set(names) - set(names_written(command, tmp_path))
        if lost:
            missing[command] = sorted(lost)
    assert missing == {}


def test_the_record_covers_every_reader_format_and_program():
    commands = [command.split() for command in recorded_names()]
    read = {Path(words[0]).suffix for words in commands}
    written = {Path(words[words.index("-o") + 1]).suffix for words in commands}
    programs = {words[words.index("--for") + 1] for words in commands if "--for" in words}
    lacking = [reader.title for reader in READERS if read.isdisjoint(reader.suffixes)]
    lacking += [name for name, each in FORMATS.items() if written.isdisjoint(each.suffixes)]
    lacking += sorted(set(PROGRAM_NAMES) - programs)
    assert lacking == [], "record their names, as tests/support/written_names.py explains"
    assert {words[0] for words in commands} == set(SOURCES)
