"""Reading and writing of HDF5 files. Start at `container.py` to read, and `storage.py` to write."""
