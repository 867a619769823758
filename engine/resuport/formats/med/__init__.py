"""MED, the HDF5 format of Code_Aster and Salome. Multi-column arrays are stored flat, column after column."""
