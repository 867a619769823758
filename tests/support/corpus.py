"""Real files, kept beside the checkout because they belong to other people."""

import csv
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2].parent / "shared"
CORPUS = SHARED / "corpus"
REASON = "the corpus of real files is not beside this checkout (../shared/corpus)"

needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason=REASON)


def corpus_file(name):
    """The path of `med/box.med` and the like; skips the test when there is no corpus."""
    if not CORPUS.is_dir():
        pytest.skip(REASON)
    return CORPUS / name


def corpus_index():
    if not CORPUS.is_dir():
        return []
    with (CORPUS / "index.tsv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))


def corpus_params(folder):
    """One test parameter for each file of a folder, or a single skipped one."""
    if not CORPUS.is_dir():
        return [pytest.param(None, marks=needs_corpus, id="no-corpus")]
    return [pytest.param(path, id=path.name) for path in sorted((CORPUS / folder).iterdir())]
