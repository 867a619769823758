"""The data of a source, in any format: meshes, results and fields. Start at `study.py`."""
