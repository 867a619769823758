"""What must be settled before numpy is imported."""

from __future__ import annotations

import os


def spare_threads() -> None:
    """Keep numpy's algebra on one thread. Its matrices are tiny, and idle threads spin."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
