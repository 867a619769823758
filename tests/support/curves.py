from dataclasses import replace

import numpy as np
from PySide6.QtGui import QImage

from resuport import Step
from resuport.model.field import patch_of
from support.models import bar_mesh, known_field, study_of

SWING = [0, 2, 5, 3, -1, -8, -4, 1, 6, 2]


def history(factors, on_read=lambda step: None):
    """TEMP at node n, from 1 to 8, is n times the step's factor."""
    mesh = bar_mesh(1)
    steps = [Step(10 * (rank + 1), time=rank / 1000) for rank in range(len(factors))]
    nodes = np.arange(8)

    def patches(step):
        values = (nodes + 1.0).reshape(8, 1, 1, 1) * factors[step.order // 10 - 1]
        patch = patch_of(None, nodes, values)
        return (patch.mapped(lambda read: (on_read(step), read)[1]),)

    field = replace(known_field(mesh, "TEMP", "nodes", ["TEMP"], steps), patches=patches)
    return study_of(mesh, field)


def written_orders(wizard):
    blocks = wizard.state.plan.blocks
    return {block.result.name: [step.order for step in block.result.steps] for block in blocks}


def colours_of(image):
    pixels = image.convertToFormat(QImage.Format.Format_RGB32)
    return {f"#{each & 0xFFFFFF:06x}" for each in np.unique(np.frombuffer(pixels.bits(), "u4"))}
