"""A field under another name."""

from __future__ import annotations

from dataclasses import replace

from resuport.model.field import Field


def with_suffix(field: Field, suffix: str) -> Field:
    """The field with an ending, such as `_SUP`, on both its names."""
    if not suffix:
        return field
    stored_name = field.stored_name.rstrip("_") + suffix
    return replace(field, name=field.name + suffix, stored_name=stored_name, aliases=())


def renamed(field: Field, name: str) -> Field:
    """The field under a new short name. Its stored name keeps the result's name in front."""
    stored_name = field.stored_name.rstrip("_")
    prefix = ""
    if stored_name.endswith(field.name):
        prefix = stored_name.removesuffix(field.name)
    return replace(field, name=name, stored_name=prefix + name, aliases=())


def with_provenance(field: Field, words: str) -> Field:
    """The field with a few more words on how it was made."""
    return replace(field, provenance=", ".join(filter(None, (field.provenance, words))))
