"""Names that Code_Aster accepts: a letter, then letters, digits or underscores."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from resuport.model.arrays import Indices, Names
from resuport.model.mesh import Mesh
from resuport.model.naming import distinct, identifier, renaming_notices
from resuport.model.notice import Notice, counted

_RESERVED = ("FIN", "FINSF")
_DIGITS = np.frombuffer(b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ", np.uint8)


def node_names(mesh: Mesh) -> Names:
    return _legal(mesh.names_of_nodes(), mesh.node_names is None, b"N", mesh.node_labels)


def cell_names(mesh: Mesh) -> Names:
    return _legal(mesh.names_of_cells(), mesh.cell_names is None, b"M", mesh.cell_labels)


def group_names(names: Iterable[str]) -> list[str]:
    def legal(name: str) -> str:
        return identifier(name) + "_" * (name.upper() in (*_RESERVED, "INDEFINI"))

    return distinct(names, legal, 24)


def _legal(names: Names, numbered: bool, letter: bytes, labels: Indices) -> Names:
    """The names if all are legal and distinct; else the labels behind a letter, in base 36 if they are too long."""
    short = names.itemsize <= 8 or np.strings.str_len(names).max(initial=0) <= 8
    if short and (numbered or _are_words(names.astype("S8"))):
        return names
    if labels.max() < 10**7:
        plain: Names = np.strings.add(letter, labels.astype("S7"))
        return plain
    digits = _DIGITS[labels[:, None] // 36 ** np.arange(6, -1, -1, dtype=np.int64) % 36]
    coded: Names = np.strings.add(letter, np.strings.lstrip(digits.view("S7")[:, 0], b"0"))
    return coded


def _are_words(names: Names) -> bool:
    text = names[:, None].view(np.uint8)
    letters = ((text | 32) >= ord("a")) & ((text | 32) <= ord("z"))
    others = ((text >= ord("0")) & (text <= ord("9"))) | (text == ord("_")) | (text == 0)
    short = names[(text[:, 0] | 32) == ord("f")]
    reserved = np.isin(np.strings.upper(short), [word.encode() for word in _RESERVED]).any()
    unique = np.diff(np.sort(names.view(np.uint64))).all()
    return bool(letters[:, 0].all() and (letters | others).all() and unique and not reserved)


def name_notices(mesh: Mesh) -> Iterator[Notice]:
    rule = "Code_Aster takes a letter, then letters, digits or _"
    for kind, stored, labels in (
        ("node", mesh.node_names, mesh.node_labels),
        ("cell", mesh.cell_names, mesh.cell_labels),
    ):
        if stored is None:
            count = int((labels >= 10**7).sum()) and len(labels)
        else:
            count = int((stored != (node_names if kind == "node" else cell_names)(mesh)).sum())
        if count:
            message = f"{counted(count, kind)} renamed after their labels, as {rule}, 8 at most and all distinct."
            yield Notice("renamed", count, message)
    for groups in (mesh.node_groups, mesh.cell_groups):
        yield from renaming_notices(groups, group_names(groups), "group", f"{rule}, 24 at most")
