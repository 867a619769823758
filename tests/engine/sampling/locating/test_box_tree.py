import numpy as np
import pytest

from resuport.sampling.locating.box_tree import BoxTree


@pytest.mark.parametrize("count", [1, 9, 2000])
def test_the_tree_finds_what_a_search_of_every_box_finds(count):
    random = np.random.default_rng(count)
    low = (random.random((3, count)) ** 4).astype(np.float32)
    low[:, count // 2 : count // 2 + 30] = low[:, [count // 2]]
    high = low + (0.3 * random.random((3, count)) ** 3 + 1e-3).astype(np.float32)
    points = np.hstack([random.random((3, 100)) ** 2, (low + high)[:, :20] / 2]).astype(np.float32)
    tree = BoxTree(low, high, np.arange(count))

    gaps = np.maximum(low[:, None] - points[:, :, None], points[:, :, None] - high[:, None])
    distances = np.linalg.norm(np.maximum(gaps, 0), axis=0)
    is_near = distances <= 0.1 * np.linalg.norm(high - low, axis=0)

    def as_set(pairs):
        return set(zip(*pairs, strict=True))

    assert as_set(tree.holding(points)) == as_set(np.nonzero(distances == 0))
    assert as_set(tree.near(points, 0.1)) == as_set(np.nonzero(is_near))
    assert as_set(tree.maybe_nearest(points)) >= set(enumerate(distances.argmin(axis=1)))
