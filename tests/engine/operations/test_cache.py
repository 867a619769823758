import weakref

import numpy as np

from resuport.operations.cache import Cache, cached_last, cached_per_array


def test_a_value_is_made_again_only_when_its_own_inputs_change():
    cache = Cache()
    assert cache.get("a", [np.arange(3), 1], lambda: "first") == "first"
    assert cache.get("b", [], lambda: "other") == "other"
    assert cache.get("a", [np.arange(3), 1], lambda: "second") == "first"
    assert cache.get("a", [np.arange(4), 1], lambda: "third") == "third"
    assert cache.get("a", [np.arange(4)], lambda: "fourth") == "fourth"


def test_the_last_result_is_released_before_the_next_is_made():
    made = []

    def values_at(step):
        assert all(each() is None for each in made)
        values = np.full(3, step)
        made.append(weakref.ref(values))
        return values

    cached = cached_last(values_at)
    assert [int(cached(step)[0]) for step in (1, 1, 2, 1)] == [1, 1, 2, 1]
    assert len(made) == 3


def test_each_array_keeps_its_own_result_even_when_arrays_come_and_go():
    cached = cached_per_array(lambda array: array + 1)
    first, second = np.arange(2), np.arange(3)
    assert (cached(first), cached(second))[0] is cached(first)
    assert [int(cached(np.array([rank]))[0]) for rank in range(600)] == list(range(1, 601))
