"""A person's lifelong traits: in sex, in buying it, and in injecting."""

from desim.engine.community.member import Habits, Injector, Member, PartnerSeeking
from desim.engine.core.randomness import Stream, purpose
from desim.parameters.parameters import Parameters

_BUYING, _SELLING, _INJECTING = purpose("buying sex"), purpose("selling sex"), purpose("injecting")


def draw_habits(parameters: Parameters, female: bool, stream: Stream, monogamous: bool) -> Habits:
    """Draw the lifelong habits of someone who has become sexually active."""
    shares, steady, casual = parameters.behaviour, parameters.steady, parameters.casual
    between_men = stream.uniform() < shares.between_men_share and not female
    bisexual = stream.uniform() < shares.bisexual_share
    habits = Habits(
        wanted_acts=stream.within(shares.monogamous_acts if monogamous else shares.casual_acts),
        faithfulness=stream.within(steady.faithfulness),
        steady=PartnerSeeking(
            preferred=1,
            seek_rate=stream.within(steady.seek_rate),
            acceptance=stream.within(steady.acceptance),
            leave_rate=0.0 if monogamous else stream.within(steady.leave_rate),
        ),
        casual=None
        if monogamous
        else PartnerSeeking(
            preferred=stream.from_mixture(casual.partners)
            * (shares.between_men_partners if between_men else 1),
            seek_rate=stream.within(casual.seek_rate),
            acceptance=stream.within(casual.acceptance),
            leave_rate=stream.within(casual.leave_rate),
        ),
        with_other_sex=bisexual or not between_men,
        with_men_as_a_man=between_men,
    )
    habits.core = habits.casual is not None and habits.casual.preferred >= casual.core_from
    return habits


def chance_of_being_a_client(parameters: Parameters) -> float:
    """Return the chance for a man who has casual sex with women."""
    shares = parameters.behaviour
    casual_share = 1 - shares.abstinent_share - shares.monogamous_share
    return min(parameters.sex_work.client_share / casual_share, 1) if casual_share > 0 else 1.0


def draw_paid_acts(parameters: Parameters, man: Member) -> float:
    """Draw the paid acts that a man seeks in a year when single: none unless he is a client."""
    habits = man.habits
    if man.female or habits is None or habits.casual is None or not habits.with_other_sex:
        return 0.0
    stream = Stream(man.key, _BUYING)
    if stream.uniform() >= chance_of_being_a_client(parameters):
        return 0.0
    # A bisexual man looks in the men's paid pool half the time, and nobody sells there.
    return stream.within(parameters.sex_work.client_acts) / (1 + habits.with_men_as_a_man)


def draw_most_clients(parameters: Parameters, worker: Member) -> float:
    """Draw the most acts that a sex worker will have in a year."""
    return Stream(worker.key, _SELLING).within(parameters.sex_work.most_clients)


def draw_injector(parameters: Parameters, person: Member) -> Injector:
    """Draw the habits of someone who has begun to inject drugs."""
    stream, injecting = Stream(person.key, _INJECTING), parameters.injecting
    seeking = PartnerSeeking(
        preferred=stream.from_mixture(injecting.partners),
        seek_rate=stream.within(injecting.seek_rate),
        acceptance=stream.within(injecting.acceptance),
        leave_rate=stream.within(injecting.leave_rate),
    )
    return Injector(stream.from_mixture(injecting.needles), seeking)
