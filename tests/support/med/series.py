"""Small MED files with a few steps on a bar, and the habits of Code_Aster's own."""

import h5py
import numpy as np

from resuport.formats.med.tables import step_name
from support.med.files import write_series

NODES = 13
BAND = [42.11967113156249, 79.11885284933288, 95.13067709038329]
"""Frequencies of modes 3, 4 and 5 in a study that Code_Aster 14.6 ran."""


def shapes(waves):
    """(steps, nodes, 3): a string's deflection, of peak 1, with so many half-waves at each step."""
    tables = np.zeros((len(waves), NODES, 3))
    tables[..., 1] = np.sin(np.outer(waves, np.linspace(0, np.pi, NODES)))
    return tables


def uniform(values):
    """(steps, nodes, 3) with one value at each step."""
    return np.multiply.outer(np.array(values, float), np.ones((NODES, 3)))


def write_modes(path, values=BAND, **parameters):
    """The result RES of three modes. Each parameter has a value for each."""
    write_series(path, {"RES_____DEPL": shapes([1, 2, 3])}, values)
    with h5py.File(path, "r+") as stored:
        for name, numbers in parameters.items():
            group = stored.create_group(f"NUM_DATA/RES     {name}")
            group.attrs["DES"] = np.bytes_(name)
            for order, number in enumerate(numbers, 1):
                step = group.create_group(step_name(order, order))
                step.attrs.update(NDT=order, NOR=order, VAL=float(number))
    return path


def shift_orders(path, shift):
    """Add a number to the order number of every step."""
    with h5py.File(path, "r+") as stored:
        for field in stored["CHA"].values():
            for name in sorted(field, reverse=shift > 0):
                order = int(field[name].attrs["NDT"]) + shift
                field[name].attrs.update(NDT=order, NOR=order)
                field.move(name, step_name(order, order))
    return path


def first_values(field):
    """The first value of a nodal field at each of its steps."""
    return [field.dense(step, NODES)[0, 0] for step in field.steps]
