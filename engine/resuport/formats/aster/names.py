"""Names that Code_Aster accepts: a letter, then letters, digits or underscores."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from resuport.messages import say, say_count
from resuport.model.arrays import Indices, Names
from resuport.model.mesh import Mesh
from resuport.model.naming import distinct, identifier, renaming_notices
from resuport.model.notice import Notice

_CLOSING_WORDS = ("FIN", "FINSF")
_BASE_36 = np.frombuffer(b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", np.uint8)
_FIRST_LONG_LABEL = 10**7
_GROUP_WIDTH = 24


def node_names(mesh: Mesh) -> Names:
    """The nodes' own names if Code_Aster takes them all; else names made from their labels."""
    names = mesh.names_of_nodes()
    if _are_short(names) and (mesh.node_names is None or _are_words(names)):
        return names
    return _from_labels(b"N", mesh.node_labels)


def cell_names(mesh: Mesh) -> Names:
    """The cells' own names if Code_Aster takes them all; else names made from their labels."""
    names = mesh.names_of_cells()
    if _are_short(names) and (mesh.cell_names is None or _are_words(names)):
        return names
    return _from_labels(b"M", mesh.cell_labels)


def group_names(names: Iterable[str]) -> list[str]:
    """The names under which groups are written."""
    return distinct(names, _legal_group_name, _GROUP_WIDTH)


def _legal_group_name(name: str) -> str:
    word = identifier(name)
    if word.upper() in (*_CLOSING_WORDS, "INDEFINI"):
        return word + "_"
    return word


def _from_labels(letter: bytes, labels: Indices) -> Names:
    """Return names made of a letter and the label. Long labels are written in base 36."""
    if labels.max() < _FIRST_LONG_LABEL:
        decimal: Names = np.strings.add(letter, labels.astype("S7"))
        return decimal
    powers = 36 ** np.arange(6, -1, -1, dtype=np.int64)
    padded = _BASE_36[labels[:, None] // powers % 36].view("S7")[:, 0]
    digits = np.where(labels == 0, b"0", np.strings.lstrip(padded, b"0"))
    coded: Names = np.strings.add(letter, digits)
    return coded


def _are_short(names: Names) -> bool:
    return bool(names.itemsize <= 8 or np.strings.str_len(names).max(initial=0) <= 8)


def _are_words(short_names: Names) -> bool:
    """Whether the names are all legal and distinct."""
    names = short_names.astype("S8")
    text = names[:, None].view(np.uint8)
    lower_case = text | 32
    letters = (lower_case >= ord("a")) & (lower_case <= ord("z"))
    others = ((text >= ord("0")) & (text <= ord("9"))) | (text == ord("_")) | (text == 0)
    if not (letters[:, 0].all() and (letters | others).all()):
        return False
    starting_with_f = np.strings.upper(names[lower_case[:, 0] == ord("f")])
    if np.isin(starting_with_f, [word.encode() for word in _CLOSING_WORDS]).any():
        return False
    return bool(np.diff(np.sort(names.view(np.uint64))).all())


def name_notices(mesh: Mesh) -> Iterator[Notice]:
    """The notices for the nodes, cells and groups that are written under other names."""
    rule = say("Code_Aster takes a letter, then letters, digits or _")
    if mesh.node_names is not None or mesh.node_labels.max(initial=0) >= _FIRST_LONG_LABEL:
        count = int((mesh.names_of_nodes() != node_names(mesh)).sum())
        nodes = say_count(count, "{count:,} node renamed", "{count:,} nodes renamed")
        yield from _entity_notices(count, nodes, rule)
    if mesh.cell_names is not None or mesh.cell_labels.max(initial=0) >= _FIRST_LONG_LABEL:
        count = int((mesh.names_of_cells() != cell_names(mesh)).sum())
        cells = say_count(count, "{count:,} cell renamed", "{count:,} cells renamed")
        yield from _entity_notices(count, cells, rule)
    group_rule = say("{rule}, up to 24 characters", rule=rule)
    for groups in (mesh.node_groups, mesh.cell_groups):
        yield from renaming_notices(groups, group_names(groups), "group", group_rule)


def _entity_notices(count: int, renamed: str, rule: str) -> Iterator[Notice]:
    if count:
        message = say(
            "{renamed}: {rule}, in distinct names of at most 8 characters. The new names are made "
            "from the labels.",
            renamed=renamed,
            rule=rule,
        )
        yield Notice("renamed", count, message)
