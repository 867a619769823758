"""The manual's examples run, and its tables agree with the code."""

import dataclasses
import inspect
import re
import shlex
from pathlib import Path

import pytest

import resuport
from resuport import limits
from resuport.cli.application import SUBCOMMANDS, application
from resuport.formats.registry import FORMATS
from resuport.model.cells import CELL_TYPES
from support.models import zoo_study
from support.running import notices, status

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(sh|python|toml)\n(.*?)```", re.DOTALL)


def text_of(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if EXAMPLE.search(page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, language, code in EXAMPLE.findall(page.read_text("utf-8")):
        if name:
            Path(name).write_text(code)
        elif language == "python":
            exec(code, {})
        else:
            for words in filter(
                None, (shlex.split(line, comments=True) for line in code.splitlines())
            ):
                assert (words[0], status(*words[1:])) == ("resuport", 0), words
    assert len(list(tmp_path.iterdir())) > 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_the_readme_lists_the_page(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_a_section_find_its_heading(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#([^)]+)\)", page.read_text("utf-8")):
        text = (page.parent / (name or page.name)).read_text("utf-8").lower()
        headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_the_table_of_formats_is_that_of_the_registry():
    lines = [
        line.split("|")[1:-1]
        for line in text_of("formats.md").partition("###")[0].splitlines()
        if line.startswith("| `")
    ]
    expected = []
    for name, each in FORMATS.items():
        able, lost = each.capabilities(each.settings({})), notices(zoo_study(), format=name)
        if able.mesh_alone:
            able = dataclasses.replace(able.mesh_alone, fields=False)
        values = [
            *(
                "mean" if location in able.locations else "kept"
                for location in ("gauss_points", "cell_nodes")
            ),
            "kept" if able.sub_points else "left out",
            "kept" if able.complex_values else "two fields",
        ]
        expected.append(
            [
                f"`{name}`",
                " ".join(each.suffixes),
                " ".join(kind for kind in CELL_TYPES if able.cells.get(kind)) or "none",
                " ".join(kind for kind in CELL_TYPES if able.cells.get(kind, kind) is None)
                or "none",
                *(values if able.fields else ["left out"] * 4),
                "cell groups" if "node-groups" in lost else "kept" if able.groups else "left out",
            ]
        )
    assert [[cell.strip() for cell in line] for line in lines] == expected


def flags():
    for verb in SUBCOMMANDS:
        for parameter in application.get_command(None, verb).params:
            kind = (
                "flag"
                if getattr(parameter, "is_flag", False)
                else "list"
                if parameter.multiple
                else "value"
            )
            yield from ((verb, flag, kind) for flag in parameter.opts if flag.startswith("-"))


def test_every_flag_public_name_and_limit_is_documented():
    commands = text_of("command-line.md") + text_of("recipes.md")
    assert [flag for _, flag, _ in flags() if not re.search(rf"{flag}\b", commands)] == []
    assert [
        name
        for name in resuport.__all__
        if name[0] != "_" and f"`{name}" not in text_of("python.md")
    ] == []
    sizes = (
        limits.MAX_ENTITIES,
        limits.MAX_VALUES,
        limits.MAX_COMPONENTS,
        limits.MAX_POINTS,
        limits.MAX_LABEL,
        limits.MAX_LIST_ITEMS,
    )
    assert [size for size in sizes if f"| {size:,}" not in text_of("troubleshooting.md")] == []


def public_interface():
    built = ("Selection", "Steps", "Region", "Restriction", "ModelPart", "Recipe")
    documented = {
        line.split("`")[1]: line
        for line in text_of("python.md").splitlines()
        if line.startswith("| `")
    }
    for name in (name for name in resuport.__all__ if name[0] != "_"):
        item = getattr(resuport, name)
        if inspect.isfunction(item) or name in built:
            for rank, each in enumerate(inspect.signature(item).parameters.values()):
                place = "keyword" if each.kind is each.KEYWORD_ONLY else f"position {rank}"
                default = "" if each.default is each.empty else f" = {each.default!r}"
                yield f"{name}({each.name}) {place}{default}"[:110]
        elif issubclass(item, Exception):
            yield f"{name} is a {item.__base__.__name__}"
        else:
            members = {*dir(item), *(field.name for field in dataclasses.fields(item))}
            yield from (
                f"{name}.{word}"
                for word in re.findall(r"`(\w+)", documented[name])
                if word in members
            )
    yield from (f"resuport {verb} {flag} ({kind})" for verb, flag, kind in flags())
    for name, each in FORMATS.items():
        yield from (f"format {name} {suffix}" for suffix in each.suffixes)
        yield from (f"format {name} {option.name} = {option.default!r}" for option in each.options)
        yield from (
            f"format {name} {option.name} takes {choice}"
            for option in each.options
            for choice in option.choices
        )


def test_the_public_interface_is_the_recorded_one():
    recorded, found = (
        set(Path(__file__).with_name("public_interface.txt").read_text().splitlines()),
        set(public_interface()),
    )
    assert sorted(recorded - found) == [], "programs written against a release rely on these"
    assert sorted(found - recorded) == [], "if these are meant to be public for good, record them"
