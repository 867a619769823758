"""Run by freecadcmd: saves what FreeCAD finds in each file of MESH_FILES, as FILE.json."""

import json
import os
from pathlib import Path

import Fem


def summary(mesh):
    groups = {}
    for group in mesh.Groups:
        key = f"{mesh.getGroupName(group).strip()} {mesh.getGroupElementType(group)}"
        groups[key] = len(mesh.getGroupElements(group))
    solids = [mesh.getElementNodes(cell) for cell in mesh.Volumes]
    return {
        "points": {label: list(point) for label, point in mesh.Nodes.items()},
        "cells": {1: mesh.EdgeCount, 2: mesh.FaceCount, 3: mesh.VolumeCount},
        "solids": solids,
        "groups": groups,
    }


for name in os.environ["MESH_FILES"].split(os.pathsep):
    Path(name + ".json").write_text(json.dumps(summary(Fem.read(name))))
