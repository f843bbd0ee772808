"""The default values that depend on the country."""

from collections.abc import Callable

from desim.countries import life_expectancy as model_a
from desim.countries.country import Country, bundled_histories
from desim.countries.demography import FEMALE, MALE
from desim.countries.series import Indicator
from desim.parameters.definition import DUKE, Sourced

PAPER_YEAR = 2005
UN = "UN World Population Prospects"
Derivation = Callable[[Country], Sourced]


def figure(name: str) -> Derivation:
    """One of the country's figures, or its region's."""
    return lambda country: Sourced(country.figures[name].values, country.figures[name].source)


def as_published(name: str, derive: Derivation) -> Derivation:
    """The paper's own value where it printed one for this country, else one derived."""

    published = figure(f"paper_{name}")
    return lambda country: (published if f"paper_{name}" in country.figures else derive)(country)


def age_weights(country: Country) -> Sourced:
    people = country.demography.pyramid(PAPER_YEAR).sum(axis=0)
    return Sourced([round(100 * band / people.sum(), 2) for band in people.tolist()], UN)


def cases_per_head(country: Country) -> Sourced:
    if not country.has_hiv_figures:
        return Sourced(0, "no HIV figures")
    share = country.cases(PAPER_YEAR) / country.demography.population(PAPER_YEAR)
    series = country.history.get(Indicator.PLHIV) or country.history[Indicator.PREVALENCE]
    return Sourced(round(min(share, 1), 6), series.sources())


def life_expectancy(country: Country) -> Sourced:
    art = country.history.get(Indicator.ART)
    adjusted = model_a.without_hiv(
        model_a.age_adjusted(country.demography, PAPER_YEAR),
        float(cases_per_head(country).value),
        art.at(PAPER_YEAR) if art else 0,
    )
    return Sourced(round(adjusted, 1), f"{UN}, by Model A of {DUKE}")


def infant_mortality(country: Country) -> Sourced:
    return Sourced(round(float(country.demography.death_rates(PAPER_YEAR)[:, 0].mean()), 5), UN)


def conception_per_act(country: Country) -> Sourced:
    children = float(country.demography.fertility(PAPER_YEAR).sum())
    return Sourced(round(0.0009 * children, 5), f"0.0009 x total fertility in 2005 ({UN})")


def male_share(country: Country) -> Sourced:
    ratio = country.figures["boys_for_each_girl"]
    return Sourced(round(ratio.value / (1 + ratio.value), 4), ratio.source)


def art_coverage(country: Country) -> Sourced:
    # Tonga's series is the median of the other bundled countries'.
    series = country.history.get(Indicator.ART) or bundled_histories()["TON"][Indicator.ART]
    # Combination ART dates from 1996, and reached most countries after 2003.
    none_in = min(1995 if series.first.year <= 2003 else 2003, series.first.year - 1)
    values = {year: round(share, 4) for year, share in series.yearly.items()}
    return Sourced({none_in: 0} | values if series.first.value else values, series.sources())


def mothers_on_art(country: Country) -> Sourced:
    """The published share, reached in a straight line from none in 2000."""
    if series := country.history.get(Indicator.MOTHERS_ON_ART):
        values, source = series.yearly, series.sources()
    else:
        median = country.figures["mothers_on_art"]
        values, source = {median.year or 2015: median.value}, median.source
    return Sourced({min(2000, min(values) - 1): 0} | values, source)


def aid_share(country: Country) -> Sourced:
    large = country.figures["gdp_2005"].value > 50e9
    return Sourced(0.25 if large else 0.85, f"{DUKE}; 25% where GDP in 2005 passed $50 billion")


def child_vaccine_ceiling(country: Country) -> Sourced:
    if series := country.history.get(Indicator.VACCINE):
        return Sourced(series.last.value, f"{series.last.source}, {series.last.year}")
    return figure("vaccine_coverage")(country)


def _group_share(count: str, regional: str, sex: int | slice) -> Derivation:
    def derive(country: Country) -> Sourced:
        counted = country.figures.get(count)
        if counted is None or counted.year is None:
            return figure(regional)(country)
        share = counted.value / country.demography.aged_15_to_49(counted.year, sex)
        source = f"{counted.value:,.0f} people in {counted.year}, {counted.source}"
        return Sourced(round(share, 5), source)

    return derive


sex_worker_share = _group_share("sex_workers", "sex_worker_share", FEMALE)
between_men_share = _group_share("men_who_have_sex_with_men", "between_men_share", MALE)
injecting_share = _group_share("people_who_inject", "injecting_share", slice(None))
