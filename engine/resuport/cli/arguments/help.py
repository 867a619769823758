"""Help in sections, for a command with many options."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import click

_FLAG_COLUMNS = 27
_UNBREAKABLE_HYPHEN = "\N{NON-BREAKING HYPHEN}"


class OptionSection(NamedTuple):
    """Options that share a heading in the help. `remark` is printed below them."""

    title: str
    options: Sequence[click.Option]
    remark: str = ""


class SectionedCommand(click.Command):
    """A command whose help lists its options section by section."""

    sections: Sequence[OptionSection] = ()

    def add_sections(self, sections: Sequence[OptionSection]) -> None:
        """Give the command its options."""
        self.sections = sections
        for section in sections:
            self.params += section.options

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write the sections, in place of click's one list."""
        for section in self.sections:
            with formatter.section(section.title):
                formatter.write_dl(list(_rows(section, ctx)), _FLAG_COLUMNS)
                if section.remark:
                    formatter.write_paragraph()
                    formatter.write_text(section.remark)

    def get_help(self, ctx: click.Context) -> str:
        """The whole help, with ordinary hyphens that can be pasted."""
        return super().get_help(ctx).replace(_UNBREAKABLE_HYPHEN, "-")


def _rows(section: OptionSection, ctx: click.Context) -> Iterator[tuple[str, str]]:
    """Yield each flag with its help, in which no line breaks inside `plane-stress`."""
    for option in section.options:
        record = option.get_help_record(ctx)
        if record is not None:
            flag, text = record
            yield flag, text.replace("-", _UNBREAKABLE_HYPHEN)
