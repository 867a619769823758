"""Seeded random actions on real widgets. After each, the summary must agree with the engine.

For a long run: `RESUPORT_ACTIONS=500 pytest tests/gui/shell/test_random_actions.py`.
`RESUPORT_SEED` gives other actions.
"""

import os
import random
import re

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QDialog,
    QLineEdit,
    QPushButton,
    QTabBar,
    QTableView,
    QTreeWidget,
    QWidget,
)

from resuport import ResuportError, estimate_size, plan_recipe
from support.gui.pages import click_item, items_of
from support.gui.sampling import sampling_tab, type_points
from support.gui.wizard import PAGES
from support.solver_answers import answers_folder
from support.solver_elements import study_folder

ACTIONS = int(os.environ.get("RESUPORT_ACTIONS", "12"))
SEED = int(os.environ.get("RESUPORT_SEED", "1"))
TEXTS = ["", "", "1", "1-3", "last", "0,4", "stress", "@3d", "99999", "?"]
NOT_PRESSED = ("…", "Open folder")
"""The ends of the labels of buttons that lead out of the window."""


def controls_of(wizard):
    """The controls that the user can use now. Lists count several times, as they have many rows."""
    controls = []
    for holder in (wizard.pages.page, wizard.pages.selections):
        for widget in holder.findChildren(QWidget):
            if not widget.isVisible() or not widget.isEnabled():
                continue
            if isinstance(widget, QTreeWidget | QTableView):
                controls += [widget] * 5
            elif isinstance(widget, QComboBox | QLineEdit | QTabBar) or is_safe_button(widget):
                controls.append(widget)
    return controls


def is_safe_button(widget):
    if not isinstance(widget, QAbstractButton) or not widget.accessibleName():
        return False
    has_menu = isinstance(widget, QPushButton) and widget.menu() is not None
    return not has_menu and not widget.text().endswith(NOT_PRESSED)


def use(wizard, control, chance):
    """Use a control in a random way, and return what was done."""
    if isinstance(control, QTreeWidget):
        items = [item for item in items_of(control) if not item.isHidden() and depth(item) < 3]
        if items:
            item = chance.choice(items)
            done = f"{item.text(0)} {item.text(1)}"
            click_item(wizard, item, on_box=chance.random() < 0.8)
            return done
    elif isinstance(control, QTableView):
        if control.model().rowCount():
            index = control.model().index(chance.randrange(control.model().rowCount()), 0)
            done = index.data()
            control.scrollTo(index)
            area = control.visualRect(index)
            wizard.click(control.viewport(), QPoint(area.left() + 10, area.center().y()))
            return done
    elif isinstance(control, QComboBox):
        if control.count():
            data = control.itemData(chance.randrange(control.count()))
            wizard.choose(control, data)
            return data
    elif isinstance(control, QTabBar):
        wizard.click(control, control.tabRect(chance.randrange(control.count())).center())
    elif isinstance(control, QLineEdit):
        text = chance.choice(TEXTS)
        wizard.type(control, text)
        QTest.keyClick(control, Qt.Key.Key_Tab)
        wizard.settle()
        return text
    else:
        wizard.click(control)
    return ""


def depth(item):
    return 0 if item.parent() is None else 1 + depth(item.parent())


def act(wizard, chance, pages=(*PAGES, "fields", "format")):
    """Do one random action, and return its description."""
    is_stuck = wizard.state.plan is None and chance.random() < 0.6
    if is_stuck or chance.random() < 0.1:
        menus = wizard.window.menus
        entry = menus.undo if is_stuck else chance.choice([menus.undo, menus.redo])
        entry.trigger()
        wizard.settle()
        return entry.text()
    page = wizard.go(chance.choice(pages))
    control = chance.choice(controls_of(wizard))
    name = control.accessibleName()
    done = use(wizard, control, chance)
    for dialog in wizard.window.findChildren(QDialog):
        if dialog.isVisible() and dialog not in wizard.dialogs():
            dialog.reject()
    return f"{page.name}: {name} {done}"


def check_summary(wizard):
    """Compare what the Export page says with a plan that the engine makes from the recipe."""
    page = wizard.go("export")
    assert [box.text() for box in wizard.dialogs()] == []
    try:
        plan = plan_recipe(wizard.state.study, wizard.state.recipe)
        estimate_size(plan)
    except ResuportError as error:
        mistake = str(error)
    else:
        check_rows(page.summary.rows, plan)
        shown = {notice.message for group in page.notices.groups for notice in group.notices}
        assert shown >= {notice.message for notice in plan.notices}
        return True
    assert page.mistake.text()[:200].lower() == mistake[:200].lower()
    assert not page.summary.rows
    assert not wizard.pages.next.isEnabled()
    return False


def check_rows(rows, plan):
    texts = {row.title: row.text for row in rows}
    assert plan.format.title in texts["Format"]
    counts = [int(word.replace(",", "")) for word in re.findall(r"\d[\d,]*\b", texts["Mesh"])]
    meshes = [each.mesh for each in plan.meshes if each.written]
    if plan.format.name == "csv" and plan.fields:
        meshes = []
    assert counts == [count for mesh in meshes for count in (mesh.node_count, mesh.cell_count)]

    results = [block.result for block in plan.blocks]
    titles = {"Fields", *(result.name for result in results)}
    listed = [row.text.split("\n")[0] for row in rows if row.title in titles and row.text != "none"]
    assert len(listed) == len(results)
    for text, result in zip(listed, results, strict=True):
        names = list(dict.fromkeys(field.name for field in result.fields))
        shown, _, more = text.removesuffix(" more").partition(" and ")
        assert shown.replace(",", "").split() == names[: len(names) - int(more or 0)]
    said = re.findall(r"(?<!envelope of )\b(\d+) steps:", " ".join(row.text for row in rows))
    assert said == [str(len(result.steps)) for result in results if len(result.steps) > 1]


@pytest.mark.parametrize("source", ["sample", "3D_DKT_SKIN"])
def test_after_each_random_action_the_summary_agrees_with_the_plan(start, sample, tmp_path, source):
    wizard = start(view=False, newcomer=True)
    wizard.open(sample if source == "sample" else study_folder(source, tmp_path) / "result.rmed")
    chance = random.Random(f"{SEED} {source}")
    choices = []
    for rank in range(ACTIONS):
        print(rank, act(wizard, chance))
        if check_summary(wizard):
            choices.append(wizard.state.choice)
    assert any(choice != choices[0] for choice in choices)


def sample_at_random(wizard, chance, target):
    """Choose a kind of sampling, and give it a place in the disc or near it."""
    kind = chance.choice(["path", "wall", "total", "onto"])
    tab = sampling_tab(wizard, kind)
    if tab.path.isVisible():
        x = chance.randrange(-20, 170)
        type_points(wizard, tab.path.ends, x, 0, "", x, chance.choice([5, 12, 40]))
    elif tab.target.isVisible():
        wizard.type(tab.target.file, str(target))
        QTest.keyClick(tab.target.file, Qt.Key.Key_Return)
        wizard.settle()
    return kind


def check_report(wizard):
    """Compare the numbers of a wall or a total with those of the same field in the plan."""
    report = sampling_tab(wizard).report.report
    plan = wizard.state.plan
    if report is None or report.table is None or plan is None or report.envelope:
        return
    for block in plan.blocks:
        for field in block.result.fields:
            is_shown = block.rank in wizard.state.outcome.ranks and report.step in field.steps
            if is_shown and field.name == report.sampled.field.name:
                written = field.dense(report.step, block.mesh.node_count)[0]
                if field.components == report.sampled.field.components:
                    assert report.table.values[0, 0] in written


def test_after_random_paths_and_totals_the_summary_and_the_report_agree_with_the_plan(
    start, tmp_path
):
    folder = answers_folder("disc", tmp_path)
    wizard = start(view=False, newcomer=True)
    wizard.open(folder / "result.rmed")
    chance = random.Random(f"{SEED} sampling")
    sampled = 0
    for rank in range(ACTIONS):
        if rank % 3 == 0:
            print(rank, sample_at_random(wizard, chance, folder / "target.med"))
        else:
            print(rank, act(wizard, chance, (*PAGES, "region", "region", "region")))
        check_report(wizard)
        sampled += check_summary(wizard) and wizard.state.selection.is_sampled
    assert sampled
