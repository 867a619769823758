"""Run by pvpython: saves what ParaView finds at the last step of each file, as FILE.npz."""

import sys

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy


def arrays_of(data, prefix):
    arrays = map(data.GetArray, range(data.GetNumberOfArrays()))
    return {prefix + each.GetName(): vtk_to_numpy(each) for each in arrays if each is not None}


def fetched(source, time):
    source.UpdatePipeline(time)
    return servermanager.Fetch(source)


def parts_of(data):
    sizes = {}
    if data.IsA("vtkMultiBlockDataSet"):
        for rank in range(data.GetNumberOfBlocks()):
            name = data.GetMetaData(rank).Get(data.NAME()) or ""
            sizes[f"part:{name.strip()}"] = data.GetBlock(rank).GetNumberOfCells()
    return sizes


def save(path):
    reader = simple.OpenDataFile(path)
    times = np.atleast_1d(np.array(reader.TimestepValues, float))
    merged = simple.MergeBlocks(Input=reader, MergePoints=0)
    sized = simple.CellSize(Input=merged)
    last = max(times, default=0.0)
    sized.UpdatePipeline(min(times, default=0.0))
    grid = fetched(sized, last)
    totals = fetched(simple.IntegrateVariables(Input=merged), last)
    cells = range(grid.GetNumberOfCells())
    np.savez(
        path + ".npz",
        times=times,
        **parts_of(fetched(reader, last)),
        points=vtk_to_numpy(grid.GetPoints().GetData()),
        dimensions=[grid.GetCell(rank).GetCellDimension() for rank in cells],
        **arrays_of(grid.GetPointData(), "node:"),
        **arrays_of(grid.GetCellData(), "cell:"),
        **arrays_of(totals.GetCellData(), "total:"),
    )


for argument in sys.argv[1:]:
    save(argument)
