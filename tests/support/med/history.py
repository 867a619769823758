"""Helpers for the tests of a long MED history. `UNSEEN` is a step that opening does not sample."""

import h5py

from support.med.files import WHOLE, step_path

UNSEEN = 20
STEP = step_path("RESU____DEPL", UNSEEN)
VALUES = f"{STEP}/NOE/{WHOLE}/CO"


def spy(monkeypatch, owner, name):
    """The arguments of each call of a method."""
    calls = []
    original = getattr(owner, name)

    def record(*arguments):
        calls.append(arguments)
        return original(*arguments)

    monkeypatch.setattr(owner, name, record)
    return calls


def copied_by_h5py(source, target, **settings):
    """The same content, in the kind of headers that the settings of h5py.File give."""

    def copy(old, new):
        new.attrs.update(old.attrs)
        for name, member in old.items():
            if isinstance(member, h5py.Group):
                copy(member, new.create_group(name, track_order=settings.get("track_order")))
            else:
                old.copy(member, new)

    with h5py.File(source) as old, h5py.File(target, "w", **settings) as new:
        copy(old, new)
    return target
