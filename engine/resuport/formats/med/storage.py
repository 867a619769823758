"""HDF5 objects of the exact types that the MED library insists on."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from resuport.formats.output import Output
from resuport.model.arrays import Values
from resuport.model.naming import distinct, fitted

NAME_WIDTH = 64
_DRY_LIMIT = 1 << 16


class _QuietFile(io.FileIO):
    """Keeps a failed write from HDF5, which cannot close a file afterwards and may crash the process at exit."""

    error: OSError | None = None

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        size = len(rest)
        try:
            while len(rest) and not self.error:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self.error = error
        return size

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.error = self.error or error
            return 0


class Storage:
    def __init__(self, root: Any, output: Output, stream: io.BytesIO | _QuietFile) -> None:
        self.root = root
        self._output = output
        self._stream = stream

    def group(
        self, parent: Any, name: str, *, ordered: bool = False, **attributes: str | int | float
    ) -> Any:
        return described(parent.create_group(name, track_order=ordered), **attributes)

    def array(
        self, parent: Any, name: str, values: Values, **attributes: str | int | float
    ) -> None:
        """Store (rows) or (rows, columns), column after column."""
        dataset = described(parent.create_dataset(name, (values.size,), values.dtype), **attributes)
        for rank, column in enumerate(values.T if values.ndim == 2 else [values]):
            self.fill(dataset, rank * len(column), column)

    def fill(self, dataset: Any, start: int, values: Values) -> None:
        if self._output.dry and dataset.nbytes < _DRY_LIMIT:
            dataset[start : start + values.size] = values.ravel()
            return
        if not self._output.dry:
            dataset[start : start + values.size] = values.ravel()
        self.check()
        self._output.advance(values.size * dataset.dtype.itemsize)

    def names(self, parent: Any, names: Values, width: int, **attributes: int) -> None:
        text = np.maximum(names.astype(f"S{width}")[:, None].view(np.uint8), ord(" ")).view(np.int8)
        dataset = parent.create_dataset("NOM", (len(names),), np.dtype((np.int8, (width,))))
        described(dataset, **attributes).id.write(
            h5py.h5s.ALL, h5py.h5s.ALL, text, dataset.id.get_type()
        )

    def check(self) -> None:
        if isinstance(self._stream, _QuietFile) and self._stream.error:
            raise self._stream.error


@contextmanager
def created(output: Output) -> Iterator[Storage]:
    path: Path | None = output.reserve()
    stream: io.BytesIO | _QuietFile = _QuietFile(path, "x+") if path else io.BytesIO()
    with stream:
        # The MED library refuses HDF5's newer superblock, so h5py's default layout stays.
        with h5py.File(stream, "w") as root:
            storage = Storage(root, output, stream)
            try:
                yield storage
            finally:
                storage.check()
        storage.check()
        if output.dry:
            output.advance(stream.seek(0, io.SEEK_END))


def described(node: Any, **attributes: str | int | float) -> Any:
    """Texts must be of fixed length."""
    for name, value in attributes.items():
        kind = (
            np.bytes_(value.encode())
            if isinstance(value, str)
            else np.int32(value)
            if isinstance(value, int)
            else value
        )
        node.attrs.create(name, kind)
    return node


def slots(names: Sequence[str]) -> str:
    return "".join(
        text + " " * (16 - len(text.encode())) for text in (fitted(name, 16) for name in names)
    )


def object_names(names: Sequence[str]) -> list[str]:
    """Names that HDF5 does not take for paths."""
    return distinct(
        names, lambda name: name.replace("/", "_") if name.strip(". ") else "_", NAME_WIDTH
    )


def step_name(order: int, iteration: int) -> str:
    return f"{order:020d}{iteration:020d}"
