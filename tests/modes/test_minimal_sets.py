"""The search for minimal sets, against trying every subset."""

import random
from itertools import combinations

import pytest

from dlcompile.model.errors import OutOfTime
from dlcompile.modes.minimal_sets import MinimalSet, MinimalSets


def family(seed, size=8):
    chance = random.Random(seed)
    return [frozenset(chance.sample(range(size), chance.randint(1, 4))) for _ in range(chance.randint(0, 7))]


def least(sets):
    return {tuple(sorted(one)) for one in sets if not any(other < one for other in sets)}


def holds_one_of(sets):
    return lambda chosen: any(one <= set(chosen) for one in sets)


@pytest.mark.parametrize("with_cores", [False, True])
def test_every_minimal_set_is_found_once_and_nothing_is_asked_twice(with_cores):
    for seed in range(300):
        sets, asked = family(seed), []

        def test(chosen, sets=sets, asked=asked):
            asked.append(chosen)
            used = frozenset().union(*(one for one in sets if one <= set(chosen)))
            return used if used and with_cores else bool(used)

        search = MinimalSets(range(8), test)
        assert sorted(search, key=lambda found: found.items) == [MinimalSet(one, True) for one in sorted(least(sets))]
        assert search.complete
        assert search.tests == len(asked) == len(set(asked))


@pytest.mark.parametrize("outcome", [True, ()])
def test_the_empty_set_may_suffice(outcome):
    assert list(MinimalSets("abc", lambda _: outcome)) == [MinimalSet((), True)]


def test_few_sets_among_many_items_take_few_tests():
    sets = [frozenset({3, 500}), frozenset({77, 900, 901}), frozenset({640})]
    search = MinimalSets(range(1000), holds_one_of(sets))
    assert {found.items for found in search} == least(sets)
    assert search.tests < 100


def test_the_search_is_lazy():
    search = MinimalSets(range(60), lambda chosen: len(chosen) >= 30)
    assert next(iter(search)) == MinimalSet(tuple(range(30)), True)
    assert not search.complete


@pytest.mark.parametrize("runs_out", [False, True])
def test_claims_stay_true_when_tests_give_no_answer(runs_out):
    incomplete = 0
    for seed in range(300):
        sets, chance = family(seed), random.Random(seed)
        suffices = holds_one_of(sets)

        def test(chosen, chance=chance, suffices=suffices):
            if chance.random() > 0.1:
                return suffices(chosen)
            if runs_out:
                raise OutOfTime
            return None

        search = MinimalSets(range(8), test)
        found = list(search)
        for one in found:
            assert suffices(one.items)
            assert not (one.minimal and any(map(suffices, combinations(one.items, len(one.items) - 1))))
        assert not search.complete or {one.items for one in found} == least(sets)
        incomplete += not search.complete
    assert 0 < incomplete < 300


def test_no_test_follows_the_one_that_ran_out_of_time():
    def test(chosen):
        if len(chosen) == 2:
            raise OutOfTime
        return len(chosen) > 2

    search = MinimalSets(range(8), test)
    assert list(search) == [MinimalSet((0, 1, 2, 3), False)]
    assert (search.tests, search.complete) == (4, False)
