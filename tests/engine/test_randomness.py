import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from desim.engine.community.member import Member
from desim.engine.community.pools import Pool
from desim.engine.core.randomness import Stream, derive, purpose, uniform, uniforms
from tests.support import assert_share

N = 20_000
USE = purpose("test")


def assert_independent_uniforms(xs, ys):
    cells, *_ = np.histogram2d(xs, ys, bins=16, range=[[0, 1], [0, 1]])
    assert stats.chisquare(cells.ravel()).pvalue > 0.001


def test_draws_within_a_stream_are_uniform_and_independent():
    stream = Stream(1, USE)
    draws = [stream.uniform() for _ in range(2 * N)]
    assert stats.kstest(draws, "uniform").pvalue > 0.001
    assert_independent_uniforms(draws[::2], draws[1::2])


@pytest.mark.parametrize(
    "neighbours",
    [
        lambda n: (Stream(2 * n, USE), Stream(2 * n + 1, USE)),
        lambda n: (Stream(derive(n, 0), USE), Stream(derive(n, 0), USE + 1)),
        lambda n: (Stream(n, USE), Stream(n, purpose("other"))),
        lambda n: (Stream(n, USE), Stream(n, USE).branch()),
    ],
    ids=["keys", "occasions", "purposes", "branch"],
)
def test_neighbouring_streams_are_independent(neighbours):
    pairs = [neighbours(n) for n in range(N)]
    for _ in range(2):
        assert_independent_uniforms(
            *zip(*[(a.uniform(), b.uniform()) for a, b in pairs], strict=True)
        )


def test_single_draws_of_neighbouring_keys_and_occasions_are_independent():
    keys = [derive(n, 0) for n in range(N)]
    assert_independent_uniforms(
        [uniform(k, USE) for k in keys], [uniform(k, USE + 1) for k in keys]
    )
    draws = [uniform(n, USE) for n in range(2 * N)]
    assert_independent_uniforms(draws[::2], draws[1::2])


def test_draws_for_many_keys_at_once_are_those_for_each():
    keys = [derive(n, 0) for n in range(100)]
    assert uniforms(np.array(keys), USE).tolist() == [uniform(key, USE) for key in keys]


def test_whole_numbers_are_uniform_and_independent_of_each_other():
    stream = Stream(1, USE)
    draws = [stream.below(64) / 64 for _ in range(2 * N)]
    assert_independent_uniforms(draws[::2], draws[1::2])


def test_thresholds_are_exponential():
    assert stats.kstest([Stream(n, USE).exponential() for n in range(N)], "expon").pvalue > 0.001


def test_a_mixture_gives_each_row_its_share():
    draws = [Stream(n, USE).from_mixture(((0.8, 1, 1), (0.2, 3, 5))) for n in range(N)]
    assert_share(draws.count(1), N, 0.8)
    assert_share(sum(draw > 4 for draw in draws), N, 0.1)


def people(count):
    return [Member(derive(n, 0), 1990.0, female=True) for n in range(count)]


def pool_of(members):
    pool = Pool([])
    for person in members:
        pool.add(person)
    return pool


def test_a_pool_draws_everyone_but_the_seeker_equally():
    seeker, *others = everyone = people(41)
    pool = pool_of(everyone)
    drawn = [pool.draw(Stream(n, USE), seeker) for n in range(N)]
    assert stats.chisquare([drawn.count(person) for person in others]).pvalue > 0.001
    assert seeker not in drawn


def test_a_pool_by_age_draws_in_proportion_to_the_gap_and_to_the_people_of_that_age():
    pool = Pool([], years_older=[0, 3, 3, 3])
    for n, born in enumerate([1990.5] * 60 + [1987.5] * 10 + [1980.5] * 30):
        pool.add(Member(derive(n, 1), born, female=False))
    [seeker] = people(1)
    drawn = [pool.draw(Stream(n, USE), seeker).cohort for n in range(N)]
    assert set(drawn) == {1990, 1987}
    assert_share(drawn.count(1987), N, 3 * 10 / (3 * 10 + 60))


def test_one_persons_absence_disturbs_few_draws():
    [seeker] = people(1)
    whole, lacking = pool_of(people(501)[1:]), pool_of(people(501)[2:])
    same = [
        whole.draw(Stream(n, USE), seeker).key == lacking.draw(Stream(n, USE), seeker).key
        for n in range(2000)
    ]
    assert np.mean(same) > 0.98


@given(st.lists(st.tuples(st.booleans(), st.integers(0, 29))))
def test_a_pool_holds_exactly_those_added_and_not_discarded(steps):
    everyone, pool, expected = people(30), Pool([]), set()
    for adding, index in steps:
        for holder in (pool, expected):
            (holder.add if adding else holder.discard)(everyone[index])
    assert set(pool.members()) == expected and pool.size == len(expected) == len(pool.members())
