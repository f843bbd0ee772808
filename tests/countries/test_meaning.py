"""A figure is never taken for what it is not. All the tables here are invented."""

import pytest

from desim import InputError
from tests.countries.test_reading import read

GBD = "measure,location,sex,age,cause,metric,year,val,upper,lower\n"
BULK = "Indicator,Unit,Subgroup,Area,Area ID,Time Period,Source,Data value,Formatted,Footnote\n"
SDMX = "DATAFLOW,REF_AREA,INDICATOR,SEX,AGE,TIME_PERIOD,OBS_VALUE,UNIT_MULT,UNIT_MEASURE\n"
PREVALENCE = "prevalence_15_49"
READ = {
    "thousands in a heading": (
        "Country,Year,People living with HIV (thousands)\nUganda,2016,1310", {"plhiv": 1_310_000}
    ),
    "millions in a title": (
        "People living with HIV (millions)\nCountry,2016\nUganda,1.31", {"plhiv": 1_310_000}
    ),
    "thousands in a note": (
        "Country,Year,AIDS deaths\nUganda,2016,27\nFigures in thousands", {"hiv_deaths": 27_000}
    ),
    "a rate": (
        'Country,Year,"HIV prevalence (per 100,000)"\nUganda,2016,"6,100"', {PREVALENCE: 0.061}
    ),
    "incidence": (
        "Country,Year,HIV incidence 15-49 per 1000\nUganda,2016,3.2", {"incidence_15_49": 0.0032}
    ),
    "a key population": (
        "country,year,key_population,HIV prevalence (%)\nUganda,2016,PWID,17",
        {"prevalence:people_who_inject": 0.17},
    ),
    "a plain table with groups": (
        "country,year,group,prevalence,population\nUganda,2016,sex_workers,0.3,130000",
        {"prevalence:sex_workers": 0.3, "population:sex_workers": 130_000},
    ),
    "GBD": (
        GBD + "Prevalence,Uganda,Both,15-49 years,HIV/AIDS,Rate,2016,6100,6500,5800\n"
        "Prevalence,Uganda,Both,15-49 years,HIV/AIDS,Percent,2016,0.063,0.07,0.06\n"
        "Prevalence,Uganda,Both,15-49 years,HIV/AIDS,Number,2016,1090000,1200000,1000000\n"
        "Prevalence,Uganda,Both,All ages,HIV/AIDS,Number,2016,1310000,1400000,1200000\n"
        "Deaths,Uganda,Both,All ages,Malaria,Number,2016,21000,22000,20000",
        {PREVALENCE: 0.061, "plhiv": 1_310_000},
    ),
    "UNAIDS's bulk download": (
        BULK + "HIV Prevalence,Percent,Adults (15-49) estimate,Uganda,UGA,2016,UNAIDS,6.1,6.1,\n"
        "HIV Prevalence,Percent,Adults (15-49) upper estimate,Uganda,UGA,2016,UNAIDS,6.6,6.6,\n"
        "People living with HIV,Number,All ages estimate,Uganda,UGA,2016,UNAIDS,1310000,1.3m,Yes\n"
        "People living with HIV,Number,Adults (15+) estimate,Uganda,UGA,2016,UNAIDS,1190000,1.2m,",
        {PREVALENCE: 0.061, "plhiv": 1_310_000},
    ),
    "a header of two rows": (
        "People living with HIV\nCountry,2016,,\n,Estimate,Lower,Upper\n"
        "Uganda,1 310 000,1 200 000,1 400 000",
        {"plhiv": 1_310_000},
    ),
    "SDMX": (
        SDMX + "UNICEF:HIV,UGA: Uganda,HVA_EPI_LHIV: Living with HIV,_T: Total,_T: Total,2016,1310,"
        "3: Thousands,NUMBER: Number\n"
        "UNICEF:HIV,UGA: Uganda,HVA_EPI_LHIV: Living with HIV,F: Female,Y15T19: 15-19,2016,50,"
        "3: Thousands,NUMBER: Number",
        {"plhiv": 1_310_000},
    ),
    "DHS": (
        "CountryName,SurveyYear,SurveyId,Indicator,Value\n"
        "Uganda,2016,UG2016AIS,HIV prevalence among general population,6.1\n"
        "Uganda,2016,UG2016AIS,HIV prevalence among women,7.6",
        {PREVALENCE: 0.061},
    ),
    "WHO's vaccines": (
        "GROUP,CODE,NAME,YEAR,ANTIGEN,COVERAGE_CATEGORY,COVERAGE\n"
        "COUNTRIES,UGA,Uganda,2016,DTPCV3,ADMIN,99\nCOUNTRIES,UGA,Uganda,2016,DTPCV3,WUENIC,93",
        {"vaccine_coverage": 0.93},
    ),
    "French": (
        "Pays;Année;Prévalence du VIH 15-49 ans (%)\nOuganda;2016;6,1", {PREVALENCE: 0.061}
    ),
    "Spanish": (
        "País,Año,Personas que viven con el VIH\nUganda,2016,1310000", {"plhiv": 1_310_000}
    ),
    "Portuguese": (
        "País,Ano,Cobertura de TARV (%)\nUganda,2016,67", {"art_coverage": 0.67}
    ),
}  # fmt: skip


@pytest.mark.parametrize(("content", "figures"), READ.values(), ids=READ)
def test_a_table_gives_its_right_values(content, figures):
    found = {key: each["UGA"][2016] for key, each in read(content).items()}
    assert {key: value for key, value in found.items() if key != "prevalence:women"} == figures


NOT_THE_NATION = {
    "another disease": GBD + "Prevalence,Uganda,Both,15-49 years,Migraine,Rate,2016,140,150,130",
    "other ages": "Country,Year,Age,HIV prevalence (%)\nUganda,2016,15-64,6.2",
    "one band": "Country,Year,age_from,age_to,HIV prevalence (%)\nUganda,2016,30,34,9",
    "one sex": "Country,Year,Sex,HIV prevalence 15-49 (%)\nUganda,2016,M,4.3",
    "adults alone": "Country,Year,Subgroup,People living with HIV\nUganda,2016,Adults,1190000",
    "a province": "Country,Province,Year,HIV prevalence (%)\nUganda,Central,2016,8",
    "a province in a title": "HIV in Gulu district\nCountry,Year,HIV prevalence (%)\nUganda,2016,8",
    "a group that desim lacks": "Country,Year,Group,HIV prevalence (%)\nUganda,2016,Fishers,22",
    "a column that is not understood": "Country,Year,Cohort,plhiv\nUganda,2016,Rakai,1310000",
    "thousands, unsaid": "country,year,plhiv\nMalawi,2016,980",
    "a change of unit": "country,year,plhiv\nUganda,2015,980000\nUganda,2016,1.1",
    "a thousandfold jump": "country,year,hiv_deaths\nUganda,2015,29\nUganda,2016,27000",
    "a small population": "country,year,plhiv,population\nUganda,2016,90000,1500000",
}


@pytest.mark.parametrize("content", NOT_THE_NATION.values(), ids=NOT_THE_NATION)
def test_a_part_or_a_slip_is_refused(content):
    with pytest.raises(InputError, match=r"^file\.csv"):
        read(content)


def test_each_refusal_for_doubt_has_an_option_that_settles_it():
    cohort, thousands = (
        NOT_THE_NATION[case] for case in ("a column that is not understood", "thousands, unsaid")
    )
    with pytest.raises(InputError, match="--ignore-column 'Cohort'"):
        read(cohort)
    with pytest.raises(InputError, match="--unit thousands"):
        read(thousands)
    assert read(cohort, ignore_column="Cohort") == {"plhiv": {"UGA": {2016: 1_310_000}}}
    assert read(thousands, unit="thousands") == {"plhiv": {"MWI": {2016: 980_000}}}


def test_a_files_name_says_what_its_table_does_not():
    table = "Country,Year,Count\nUganda,2016,1310000"
    assert list(read(table, "number_of_people_living_with_hiv.csv")) == ["plhiv"]
    assert list(read(table, "children_living_with_hiv.csv")) == ["plhiv:children"]
    with pytest.raises(InputError):
        read(table, "adults_living_with_hiv.csv")


def test_countries_are_known_in_other_languages():
    names = {
        "Afrique du Sud": "ZAF",
        "Costa de Marfil": "CIV",
        "Moçambique": "MOZ",
        "Lao PDR": "LAO",
    }
    rows = "".join(f"{name},2016,0.01\n" for name in names)
    assert set(read(f"country,year,{PREVALENCE}\n{rows}")[PREVALENCE]) == set(names.values())


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        ("country,year,plhiv" + ",c" * 3000 + "\nPeru,2015,70000" + ",1" * 3000, "2,000 columns"),
        ("country,year,plhiv" + ",column" * 200_000, "2,000 columns"),
        ("country,year,plhiv" + "\n," * 2_100_000, "2,000,000 rows"),
    ],
    ids=["wide", "very wide", "long"],
)
def test_a_table_past_a_limit_is_refused(content, limit):
    with pytest.raises(InputError, match=limit):
        read(content)
