"""The engine's messages that the wizard can translate, with `{}` for what varies. The first that fits is used."""

SENTENCES = (
    # Cells and groups
    "{} written as {}, without their last nodes: {} has no such type.",
    "{} left out, with their values: {} has no such type.",
    "{} in no part of the model left out.",
    "{} left out, having no cell that is written: {}.",
    "Node group {} loses {} outside the kept cells.",
    "{} left out: {} has no place for groups.",
    "{} left out, as {} has none: {}.",
    "{} left out: the mesh is one part.",
    "The parts of {} lack the cells that smaller groups also have, so that none is drawn twice: {}.",
    "A table has no place for the mesh's {}; no value is affected. Leave the mesh out (--no-mesh) if you need the "
    "values only.",
    "The mesh is written all the same: {} cannot hold values without it.",
    "The region names nodes only, so fields on cells ({} of them) are written on every cell.",
    # Values
    "{} is averaged over the {} of each cell, on {}; peaks are lowered.",
    "{} is left out on {} with sub-points, which {} cannot hold. Choose one sub-point to export it.",
    "{} is left out on {} with no sub-point {}.",
    "{} is left out on {}: Code_Aster stores cell-node values with sub-points cut short and in the wrong cells. "
    "Use the Gauss-point field instead.",
    "{} is written as asked, but it is scrambled and wrong on {}: Code_Aster stores cell-node values with sub-points "
    "cut short and in the wrong cells. Use the Gauss-point field instead.",
    "{} has no sub-points on {}, and is written there as it is.",
    "{} could not be checked on {} of a shell. It is right only if the study first extracted one layer: Code_Aster "
    "stores cell-node values with sub-points cut short and in the wrong cells.",
    "The model is taken to be plane: 0 is written for the out-of-plane terms of {}.",
    "{} with real values written unchanged: {}.",
    "{} is left out on {}: {} holds no values at {}.",
    "{} is left out on {} to which the source gives two different values.",
    "{} is left out: it has no value on the nodes or cells that are written.",
    "{} is not stored at {} of the {}.",
    "{} is complex: its real and imaginary parts are written as {} and {}.",
    "{} left out: the {} format holds a mesh only.",
    "{} left out, having none of the chosen components: {}.",
    "{} lies on cells of several dimensions, and is split into {}.",
    "{} written as reals of {} digits: {}.",
    "{} has no {}; I-DEAS needs the whole set, so 0 is written for them.",
    "{} has no value on {}; level 3 must write 0 there.",
    "{} lacks some components on {}; they may be written as 0.",
    "{} has no point positions on {}; x, y, z give the centre.",
    "{} has the components DX, DY, DZ, so I-DEAS will call it a displacement.",
    "The chosen components of {} are written as untyped data: I-DEAS will offer no deformed shape or von Mises stress "
    "for them.",
    # Formats
    "Gmsh, Salome and pyuff cannot read I-DEAS version {}; choose the modern one for them.",
    "{} is named as {}, but its format is {}.",
    "A maximum or minimum is given with the name of its node or cell, without coordinates.",
    "Version 4 rounds the coordinates of {} to six digits.",
    "EnSight keeps about {} digits of each coordinate and value.",
    "{} changed, as {}: {}.",
    "{} renamed after their labels, as {}.",
    "The viewer's time is the {} of each of the {}, as their own values do not make one increasing series.",
    "The viewer's time is the mode number of each of the {}.",
    "Result {} is taken to be {}, with {} as step values. That is a guess; set the kind of analysis if it is wrong.",
    "Result {} has none of the chosen steps and is left out.",
    "{} steps match the {}; all of them are written.",
    "The sub-title has {}, left blank: {}.",
    "The sub-title loses {}: {} fit.",
    # Sources
    "Result {} has the time 999.999 at {}. Code_Aster stores that for steps with no time, such as load cases; "
    "tell them apart by order number.",
    "{} of mesh {} cannot be read: Code_Aster has no such type.",
    "Field {} has values that are not read, on {}.",
    "Mesh {} changes over {}; only its first state is read.",
    "{} of no field's step cannot be exported.",
    "{} of another kind stepped over: {}.",
    "{} of free text between datasets stepped over.",
    "{} with their own displacement axes: vectors there are exported as stored, in those axes, and the axes are not.",
    "What lies past column 80 on {} is ignored, as Code_Aster ignores it.",
    "The results of {} are matched to the mesh by rank, as Code_Aster numbers a MED mesh; {} of the mesh differ from "
    "their ranks.",
    "On line {}, {} is not the group's name: as in Code_Aster, its first member, {}, is taken for that. Write NOM={}.",
    # Mistakes
    "no step at {}; the nearest are {} and {}",
    "no step with {}; the nearest are {} and {}",
    "no step at {}; the nearest is {}",
    "no step with {}; the nearest is {}",
    "no step is chosen",
    "no {} labelled {}; nearest: {}",
    "no {} named {}; names here are like {}",
    "no {}; choose from {}",
    "no {}; the nearest are {}",
    "{} is not a number",
    "{} is not a whole number, a range such as 4-9 or 1-99/5, first or last",
    "the region is empty: choose a group, or some nodes or cells",
    "the cut mesh is empty: choose a cell group, or some cells",
    "there is nothing to write: no mesh and no field",
    "none of the chosen values can be written. {}",
    "{}: the file is empty",
    "{}: this is not a MED file, an I-DEAS universal file or a Code_Aster mesh",
    "{}: the file is cut short: its copy stopped early, or the solver is still writing it",
    "{}: the file has changed since it was opened; open it again",
    "{}: the disk is full. Nothing was written, and any earlier file is untouched",
)

_NOUNS = (
    *("node group", "cell group", "integer field", "chosen step", "later step", "unknown variable", "group name"),
    *("field name", "component name", "object name", "variable name", "{} cell", "cell", "node", "group", "field"),
    *("step", "dataset", "line", "passage", "label"),
)

PHRASES = (
    *(f"{{}} {noun}{ending}" for noun in _NOUNS for ending in ("", "s")),
    *("{} and {} more", "{} of {}", "time {}", "frequency {}", "order number {}", "mode number {}"),
    *("cell group {}", "node group {}", "field {}", "component {}", "result {}", "mesh {}"),
    *("Gauss points", "cell nodes", "cells", "cell", "node", "order number", "rank", "times", "frequencies"),
    *("load factors", "static", "transient", "modal", "frequency", "buckling"),
    "Cast3M has eight capitals for each, all distinct",
    "a table key has four capitals, all distinct",
    "Cast3M's are short",
    "EnSight takes 19 letters, digits or _",
    "Code_Aster takes a letter, then letters, digits or _, 24 at most",
    "Code_Aster takes a letter, then letters, digits or _, 8 at most and all distinct",
    "a name has at most 40 plain characters, and Gmsh cuts it at a blank",
)
"""Parts of sentences."""
