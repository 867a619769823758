"""Find the steps that differ only by their values, by comparing the bytes of their HDF5 headers.

Other code calls only `comparison.find_identical`. It is only a shortcut: the steps that it does not
find are opened through HDF5, with the same result. Mesh families use it too.
"""
