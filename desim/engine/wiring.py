"""Which processes run, and what each event sets off. Within a list, they act in the order given.

A reaction is passed over where its process is not running.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from desim.engine.events import Event, Subject
from desim.engine.processes.care.adherence import ART_YEAR_BEGAN, ART_YEAR_ENDED, Adherence
from desim.engine.processes.care.antenatal import FOUND_BY_CLINIC, OFFERED_ART, Antenatal
from desim.engine.processes.care.cascade import Cascade
from desim.engine.processes.care.first_come import FirstComeFirstServed
from desim.engine.processes.care.mother_to_child import MotherToChild
from desim.engine.processes.care.patients import ART_STARTED, ART_STOPPED, Patients
from desim.engine.processes.care.steered_cascade import SteeredCascade
from desim.engine.processes.care.testing import TESTED_POSITIVE, Testing
from desim.engine.processes.community.behaviour import FIRST_SEX, Behaviour
from desim.engine.processes.community.casual import Casual
from desim.engine.processes.community.changing_habits import HABITS_CHANGED, ChangingHabits
from desim.engine.processes.community.counted_people import CountedPeople
from desim.engine.processes.community.even_chances import EvenChances
from desim.engine.processes.community.groups import Groups
from desim.engine.processes.community.injecting import BEGAN_INJECTING, Injecting
from desim.engine.processes.community.life import CAME_OF_AGE, Childhood, Life
from desim.engine.processes.community.migration import Emigration, Immigration
from desim.engine.processes.community.orphans import ADOPTED, Orphans
from desim.engine.processes.community.paid_sex import PAID_SEX_CHANGED, PaidSex
from desim.engine.processes.community.partnership import PARTNERSHIP_CHANGED, Partnering
from desim.engine.processes.community.pregnancy import CONCEIVED, Pregnancy
from desim.engine.processes.community.sexual import SexualPartnering
from desim.engine.processes.community.steady import STEADY_PARTNER_CHANGED, Steady
from desim.engine.processes.prevention.circumcision import Circumcision
from desim.engine.processes.prevention.cohort_vaccination import CohortVaccination
from desim.engine.processes.prevention.condoms import Condoms
from desim.engine.processes.prevention.needles import Needles
from desim.engine.processes.prevention.own_programmes import OwnProgrammes
from desim.engine.processes.prevention.prep import Prep
from desim.engine.processes.prevention.vaccination import Vaccination
from desim.engine.processes.virus.burden import Burden
from desim.engine.processes.virus.cd4 import CD4_CHANGED, Cd4Course
from desim.engine.processes.virus.encounters import Encounters
from desim.engine.processes.virus.exposure import Exposure
from desim.engine.processes.virus.fit import Fit
from desim.engine.processes.virus.multiplied_hazard import MultipliedHazard
from desim.engine.processes.virus.outbreak import Outbreak
from desim.engine.processes.virus.paid_encounters import PaidEncounters
from desim.engine.processes.virus.sampled_fit import SampledFit
from desim.engine.sample.sampled_world import BORN_INTO_COUNTS, MADE_FROM_COUNTS
from desim.engine.world import (
    ARRIVED,
    INFECTED,
    INFECTIOUSNESS_CHANGED,
    LEFT,
    PARAMETERS_CHANGED,
    STRAIN_REPLACED,
    World,
)
from desim.parameters.parameters import Parameters

Starter = Callable[[Any], object]
_IN_EVERY_MODEL: list[Starter] = [
    Behaviour, Steady, Casual, Injecting, PaidSex, Pregnancy, MotherToChild, Condoms,
    Circumcision, Prep, Needles, Adherence, Testing, Burden, Groups, ChangingHabits,
]  # fmt: skip
_IN_THE_PAPERS: list[Starter] = [MultipliedHazard, FirstComeFirstServed, Vaccination, Outbreak]
_IN_THE_DEFAULT: list[Starter] = [
    Cd4Course,
    SteeredCascade,
    Antenatal,
    CohortVaccination,
    OwnProgrammes,
]
_IN_A_WHOLE_COMMUNITY: list[Starter] = [Life, Orphans, Encounters, PaidEncounters]
_IN_A_SAMPLE: list[Starter] = [Childhood, CountedPeople, EvenChances, Exposure, SampledFit]


def processes_of(parameters: Parameters) -> list[Starter]:
    if parameters.model.course != "stages":
        return [*_IN_EVERY_MODEL, *_IN_THE_PAPERS, *_IN_A_WHOLE_COMMUNITY]
    if parameters.sample.whole:
        return [
            *_IN_EVERY_MODEL,
            *_IN_THE_DEFAULT,
            *_IN_A_WHOLE_COMMUNITY,
            Emigration,
            Immigration,
            Fit,
        ]
    return [*_IN_EVERY_MODEL, *_IN_THE_DEFAULT, *_IN_A_SAMPLE]


def when(
    event: Event[Subject], *reactions: Callable[[Any, Subject], None]
) -> tuple[Event[Any], Sequence[Callable[..., None]]]:
    return event, reactions


REACTIONS = [
    # Birth comes before anything that could protect the baby, such as a vaccine.
    when(
        ARRIVED,
        Life.begin,
        Childhood.begin,
        CountedPeople.time_exits,
        Emigration.plan_to_leave,
        MotherToChild.birth,
        Vaccination.invite,
    ),
    when(BORN_INTO_COUNTS, MotherToChild.birth),
    when(
        MADE_FROM_COUNTS,
        SexualPartnering.resume,
        PaidSex.resume,
        Injecting.resume,
        Pregnancy.resume,
        Groups.notice,
    ),
    when(
        CAME_OF_AGE,
        Behaviour.come_of_age,
        Injecting.come_of_age,
        Pregnancy.come_of_age,
        Orphans.come_of_age,
        Exposure.retime,
        Vaccination.invite,
    ),
    when(
        FIRST_SEX,
        SexualPartnering.update_availability,
        PaidSex.enter,
        Pregnancy.begin_sex,
        Groups.notice,
    ),
    when(BEGAN_INJECTING, Groups.notice),
    when(
        PARTNERSHIP_CHANGED, Encounters.share_acts_anew, CountedPeople.follow_partner, Exposure.meet
    ),
    when(STEADY_PARTNER_CHANGED, SexualPartnering.update_availability, PaidSex.update_demand),
    when(PAID_SEX_CHANGED, PaidEncounters.retime, Exposure.retime, Groups.notice),
    when(CONCEIVED, Antenatal.conceive),
    when(ADOPTED, MotherToChild.start_feeding),
    when(
        INFECTED,
        MotherToChild.mother_infected,
        Cd4Course.begin,
        MultipliedHazard.begin,
        FirstComeFirstServed.catch,
        Cascade.catch,
        Antenatal.catch,
        Adherence.catch,
        Testing.invite,
        Fit.count,
        SampledFit.count,
        Groups.count_infection,
    ),
    when(PARAMETERS_CHANGED, ChangingHabits.follow, Cd4Course.follow_parameters),
    when(HABITS_CHANGED, Partnering.seek_at_new_rate, PaidSex.update_demand),
    when(STRAIN_REPLACED, Adherence.change_strain),
    when(
        INFECTIOUSNESS_CHANGED,
        Cd4Course.retime,
        Encounters.retime_with_partners,
        PaidEncounters.retime,
        Exposure.retime,
    ),
    when(CD4_CHANGED, Cascade.retime),
    when(TESTED_POSITIVE, Cascade.refer),
    when(FOUND_BY_CLINIC, Cascade.diagnose),
    when(OFFERED_ART, Cascade.offer_art),
    when(ART_STARTED, Adherence.begin),
    when(ART_YEAR_BEGAN, Cd4Course.retime),
    when(ART_YEAR_ENDED, Cd4Course.recover),
    when(ART_STOPPED, Adherence.rebound, Cd4Course.stop_art),
    when(
        LEFT,
        Partnering.leave_all,
        PaidSex.leave,
        Orphans.leave,
        CountedPeople.leave_children,
        Groups.leave,
        Cascade.leave,
        FirstComeFirstServed.leave,
        Burden.count_death,
        Vaccination.forget,
    ),
]
# The fit sees the year's protections, and encounters are timed under the fit's factor.
AT_NEW_YEAR: list[Callable[[Any], None]] = [
    CountedPeople.begin_year,
    EvenChances.redraw,
    Immigration.expect_immigrants,
    PaidSex.age_clients,
    Condoms.plan,
    Circumcision.operate,
    Prep.plan,
    Needles.plan,
    Vaccination.plan_year,
    CohortVaccination.plan,
    OwnProgrammes.plan,
    SteeredCascade.begin_year,
    FirstComeFirstServed.plan,
    Adherence.plan,
    Testing.plan,
    Fit.plan_year,
    SampledFit.plan_year,
    Cd4Course.follow_factor,
    Exposure.begin_year,
    Encounters.retime_all,
    PaidEncounters.retime_all,
]
AT_A_CHANGE_IN_MID_YEAR: list[Callable[[Any], None]] = [
    Condoms.plan,
    Circumcision.operate,
    Prep.plan,
    Needles.plan,
    Vaccination.follow_coverage,
    CohortVaccination.plan,
    OwnProgrammes.plan,
    Cd4Course.follow_factor,
    SteeredCascade.steer,
    FirstComeFirstServed.plan,
    Adherence.plan,
    Testing.plan,
]
AT_YEAR_END: list[Callable[[Any], None]] = [
    CohortVaccination.count,
    CountedPeople.end_year,
    Fit.end_year,
    Orphans.count,
    Vaccination.count,
    Patients.pay,
    Adherence.count,
    SteeredCascade.close_budget,
    Groups.count,
    Burden.count_disability,
    Burden.count_what_lies_ahead,
]
PROTECTIONS: list[Callable[..., float]] = [
    Condoms.risk_left,
    Circumcision.risk_left,
    Prep.risk_left,
    Needles.risk_left,
    Vaccination.risk_left,
    CohortVaccination.risk_left,
    OwnProgrammes.risk_left,
]


def start(world: World, starters: Sequence[Starter]) -> None:
    processes = [starter(world) for starter in starters]

    def bound(methods: Sequence[Callable[..., Any]]) -> Iterator[Any]:
        for method in methods:
            for process in processes:
                if getattr(type(process), method.__name__, None) is method:
                    yield getattr(process, method.__name__)

    for event, reactions in REACTIONS:
        for reaction in bound(reactions):
            world.events.on(event, reaction)
    world.events.new_year += bound(AT_NEW_YEAR)
    world.events.change += bound(AT_A_CHANGE_IN_MID_YEAR)
    world.events.year_end += bound(AT_YEAR_END)
    world.protections += bound(PROTECTIONS)
    world.effects += bound([OwnProgrammes.effect_on])
