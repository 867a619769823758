"""The 3D view. Only `canvas` imports VTK, and only once the window is up; the rest is numpy and Qt."""
