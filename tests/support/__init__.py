"""Helpers shared by the tests."""

import sys

from support import medcoupling_builds

if sys.platform == "win32":
    medcoupling_builds.load_its_own_hdf5()
elif sys.platform == "darwin":
    medcoupling_builds.skip_tests_if_missing()
