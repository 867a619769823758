"""Small universal files, spelt as other programs write them."""


def ints(*numbers):
    return "".join(f"{number:10d}" for number in numbers)


def reals(*numbers):
    return "".join(f"{number:13.5E}" for number in numbers)


def dataset(number, *lines):
    return "\n".join(["    -1", f"{number:6d}", *lines, "    -1", ""])


def nodes(points):
    """Dataset 2411, from coordinates by label."""
    lines = []
    for label, point in points.items():
        lines += [ints(label, 1, 1, 11), "".join(f"{value:25.16E}" for value in point)]
    return dataset(2411, *lines)


def cell(label, descriptor, *node_labels):
    """The lines of one cell of dataset 2412, which is not a beam."""
    lines = [ints(label, descriptor, 1, 1, 7, len(node_labels))]
    for start in range(0, len(node_labels), 8):
        lines.append(ints(*node_labels[start : start + 8]))
    return "\n".join(lines)


CORNERS = nodes({1: (0, 0, 0), 2: (1, 0, 0), 3: (0, 1, 0)})
TRIANGLE = CORNERS + dataset(2412, cell(1, 91, 1, 2, 3))

_CHARACTERISTICS = {1: 1, 3: 2, 6: 4, 8: 6}


def _definition(analysis, result_type, values):
    is_complex = isinstance(values[0], complex)
    width = len(values)
    return ints(1, analysis, _CHARACTERISTICS[width], result_type, 5 if is_complex else 2, width)


def _at_corners(values, labels):
    numbers = list(values)
    if isinstance(values[0], complex):
        numbers = [part for value in values for part in (value.real, value.imag)]
    lines = []
    for label in labels:
        lines.append(ints(label))
        lines += [reals(*numbers[start : start + 6]) for start in range(0, len(numbers), 6)]
    return lines


def _id_lines(titles):
    return [*titles, *["NONE"] * 5][:5]


def result_55(titles, result_type, values, analysis=1, keys=(1,), numbers=(0,), labels=(1, 2, 3)):
    """The same values at each of some nodes."""
    return dataset(
        55,
        *_id_lines(titles),
        _definition(analysis, result_type, values),
        ints(len(keys), len(numbers), *keys),
        reals(*numbers),
        *_at_corners(values, labels),
    )


def result_2414(name, result_type, values, analysis=1, load=1, step=0, time=0.0, titles=()):
    """The same values at the three corners."""
    return dataset(
        2414,
        ints(1),
        name,
        ints(1),
        *_id_lines(titles),
        _definition(analysis, result_type, values),
        ints(1, 0, 1, 0, load, 0, step, 0),
        ints(0, 0),
        reals(time, 0, 0, 0, 0, 0),
        reals(0, 0, 0, 0, 0, 0),
        *_at_corners(values, (1, 2, 3)),
    )
