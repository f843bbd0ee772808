"""The people with whom a community begins."""

from bisect import bisect_right
from itertools import accumulate

from desim.engine.community.member import Member
from desim.engine.community.population import Community
from desim.engine.core.randomness import Stream, derive, purpose

_FOUNDER, _AGE_AND_SEX = purpose("founder"), purpose("age and sex")


def add_first_people(world: Community, people: int) -> None:
    """Fill a community with people drawn from its age pyramid."""
    national = world.parameters.model.demography == "national"
    weights = _un_pyramid(world) if national else _papers_pyramid(world)
    weight_below = list(accumulate(weights))
    for number in range(people):
        key = derive(world.key, _FOUNDER + number)
        stream = Stream(key, _AGE_AND_SEX)
        # A nation is sampled at even steps, which takes the noise out of its age structure.
        position = (number + stream.uniform()) / people if national else stream.uniform()
        male, band = divmod(
            bisect_right(weight_below, position * weight_below[-1]), len(weights) // 2
        )
        world.add(Member(key, world.clock.now - 5 * (band + stream.uniform()), female=not male))
    if national:
        world.set_national_scale()


def _un_pyramid(world: Community) -> list[float]:
    """Return the weight of each five-year age band: women's, and then men's."""
    return list(map(float, world.country.demography.pyramid(world.clock.now - 0.5).flat))


def _papers_pyramid(world: Community) -> list[float]:
    life = world.parameters.life
    shares = (1 - life.male_share, life.male_share)
    return [share * weight for share in shares for weight in life.age_weights]
