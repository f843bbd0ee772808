"""Counts of women, men and children. All the tables here are invented."""

import pytest

from desim import InputError
from tests.countries.test_meaning import BULK
from tests.countries.test_reading import read

EXPORT = "Country,2015,2015_lower\nKenya,90 000,80 000"


def kenya(*arguments, **options):
    return {key: each["KEN"][2015] for key, each in read(*arguments, **options).items()}


@pytest.mark.parametrize("name", ["mine.csv", "women_and_children.csv"])
def test_a_plain_table_gives_each_count_by_group(name):
    table = (
        "country,year,group,plhiv,new_infections,hiv_deaths,on_art\n"
        "Kenya,2015,women,800000,30000,12000,560000\n"
        "Kenya,2015,Men,500000,17000,14000,270000\n"
        "Kenya,2015,children,120000,8000,5000,70000\n"
    )
    assert kenya(table, name) == {
        "plhiv:women": 800_000, "plhiv:men": 500_000, "plhiv:children": 120_000,
        "new_infections:women": 30_000, "new_infections:men": 17_000, "child_infections": 8000,
        "hiv_deaths:women": 12_000, "hiv_deaths:men": 14_000, "hiv_deaths:children": 5000,
        "on_art:women": 560_000, "on_art:men": 270_000, "on_art:children": 70_000,
    }  # fmt: skip


def test_unaids_females_are_women_only_where_they_are_adults():
    subgroups = {
        "All ages estimate": 1_420_000,
        "Females estimate": 860_000,
        "Males estimate": 560_000,
        "Females adults (15+) estimate": 800_000,
        "Females adults (15+) upper estimate": 900_000,
        "Males Adults (15+) estimate": 500_000,
        "Children (0-14) estimate": 120_000,
        "Females Children (0-14) estimate": 60_000,
    }
    rows = [
        f"People living with HIV,Number,{subgroup},Kenya,KEN,2015,UNAIDS,{people},,\n"
        for subgroup, people in subgroups.items()
    ]
    assert kenya(BULK + "".join(rows)) == {
        "plhiv": 1_420_000, "plhiv:women": 800_000, "plhiv:men": 500_000, "plhiv:children": 120_000
    }  # fmt: skip


@pytest.mark.parametrize("is_chosen", [False, True])
@pytest.mark.parametrize(
    ("name", "indicator", "key"),
    [
        ("People living with HIV_Population_ All children (0-14)", "plhiv", "plhiv:children"),
        ("People living with HIV_Population_ Female adults (15+)", "plhiv", "plhiv:women"),
        ("People living with HIV receiving ART (#)_Adults (15+) Males", "on_art", "on_art:men"),
        ("AIDS-related deaths_Population_ Male adults (15+)", "hiv_deaths", "hiv_deaths:men"),
        ("New HIV infections_Population_ Children (0-14)", "new_infections", "child_infections"),
        ("API_SH.HIV.0014_DS2", "plhiv", "plhiv:children"),
    ],
)
def test_a_group_in_a_files_name_never_becomes_the_nation(name, indicator, key, is_chosen):
    assert kenya(EXPORT, f"{name}.csv", indicator=indicator if is_chosen else None) == {key: 90_000}


@pytest.mark.parametrize("indicator", [None, "plhiv"])
def test_an_export_of_females_of_all_ages_is_refused(indicator):
    with pytest.raises(InputError, match="cannot use"):
        read(EXPORT, "People living with HIV_Population_ Females.csv", indicator=indicator)


@pytest.mark.parametrize(
    ("heading", "key"),
    {
        "Estimated women (15+) living with HIV": "plhiv:women",
        "Femmes vivant avec le VIH": "plhiv:women",
        "AIDS-related deaths in children(0-14)": "hiv_deaths:children",
        "Number of children (0-14) receiving ART": "on_art:children",
        "Men women and children living with HIV": "plhiv",
    }.items(),
)
def test_a_heading_names_its_group(heading, key):
    assert kenya(f"Country,Year,{heading}\nKenya,2015,90000") == {key: 90_000}


@pytest.mark.parametrize(
    "who", ["Women and girls", "Women and children", "Adults & children", "Women 15-49", "Females"]
)
def test_other_mixtures_of_sex_and_age_are_refused(who):
    with pytest.raises(InputError, match="cannot use"):
        read(f"Country,Year,{who} living with HIV\nKenya,2015,90000")


def test_a_stray_word_in_a_title_does_not_name_a_group():
    with pytest.raises(InputError, match="--indicator"):
        read("Country,Year,People living with HIV\nKenya,2015,900000", "Women's Health Report.csv")


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("Malawi,2015,women,590", "--unit thousands"),
        ("Malawi,2015,children,83", "--unit thousands"),
        ("Malawi,2015,men,330000\nMalawi,2016,men,335", "same unit"),
        ("Malawi,2015,all,590000\nMalawi,2015,women,990000", "figure for everyone is 590,000"),
        ("Malawi,2015,women,590000000", "too many"),
    ],
)
def test_a_groups_count_that_cannot_be_right_is_refused(rows, said):
    with pytest.raises(InputError, match=said):
        read(f"country,year,group,plhiv\n{rows}")
