"""Model D of Huffman, Wright and Staats: the money for HIV, and the price of ART."""

BASE_YEAR = 2005


def grown(amount: float, growth: float, year: float) -> float:
    """What an amount of 2005 has become by a year."""
    return float(amount * (1 + growth) ** (year - BASE_YEAR))


def country_budget(
    year: float,
    *,
    gdp: float,
    gdp_growth: float,
    share_of_gdp: float,
    aid_share: float,
    aid_growth: float,
    world_aid: float,
) -> float:
    """A government's own spending, which grows with GDP, and aid, which grows with world aid."""
    own = share_of_gdp * gdp
    aid = min(own * aid_share / (1 - aid_share), world_aid)
    return grown(own, gdp_growth, year) + grown(aid, aid_growth, year)
