import string

import pytest
from hypothesis import given
from hypothesis import strategies as st
from stdnum import isin

from instruments.names import wkn_in
from journal import german
from journal.errors import Refusal
from journal.securities import read_isin
from journal.tables.values import read_date, read_moment
from tests.support.world import BERLIN, SAP, at, day

pytestmark = pytest.mark.once
NEAR = day("2013-12-09")


@pytest.mark.parametrize(
    "text",
    [
        *("27.12.2013", "27.12.13", "27.12.", "27. 12. 2013", "2013-12-27", "20131227", "27. Dezember 2013"),
        *("27-Dec-13", "December 27, 2013", "27/12/2013", "12/27/2013", "41635", "2013-12-27 00:00:00"),
    ],
)
def test_spellings_of_one_date(text):
    assert read_date(text, NEAR) == day("2013-12-27")


def test_a_missing_year_is_the_nearest():
    assert read_date("02.01.", NEAR) == day("2014-01-02")
    assert read_date("27.12.", day("2014-01-03")) == day("2013-12-27")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("05/11/2018", "day or the month first"),
        ("31.02.2018", "does not exist"),
        ("11.05.0218", "out of range"),
        ("bald", "not a date"),
    ],
)
def test_a_date_is_never_guessed(text, cause):
    with pytest.raises(Refusal, match=cause):
        read_date(text, NEAR)


@pytest.mark.parametrize(
    "text",
    [
        *("09.12.2013 / 20:21", "09.12.2013 um 20:21:00 Uhr", "9.12.13, 20.21 Uhr", "2013-12-09T19:21:00Z"),
        *("2013-12-09 20:21+01:00", "2013-12-09 8:21 PM", "41617,8479166667", "09.12. 20:21"),
    ],
)
def test_spellings_of_one_moment(text):
    assert read_moment(text, NEAR, BERLIN) == at("2013-12-09 20:21")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("25.03.2018 02:30", "does not exist in Europe/Berlin"),
        ("28.10.2018 02:30", "occurs twice"),
        ("11.05.2018", "lacks the time"),
        ("11.05.2018 25:00", "not a time of day"),
    ],
)
def test_a_moment_is_never_guessed(text, cause):
    with pytest.raises(Refusal, match=cause):
        read_moment(text, NEAR, BERLIN)


def test_an_offset_settles_the_repeated_hour():
    assert read_moment("28.10.2018 02:30 +01:00", NEAR, BERLIN) == at("2018-10-28 01:30Z")


def test_case_and_outer_spaces_are_spelling():
    assert read_isin(" de0007164600\xa0") == SAP
    assert (wkn_in(SAP), wkn_in("SE0000722365")) == ("716460", "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("DE0007164601", "check digit"),
        ("AU0000000ANZ3", "13 characters"),
        ("DE00 7164600", "not two letters"),
        ("DE０007164600", "not two"),
    ],
)
def test_an_isin_is_never_repaired(text, cause):
    with pytest.raises(Refusal, match=cause):
        read_isin(text)


def test_numbers_print_in_german_and_lose_no_digit():
    assert [
        german.number(*case) for case in [("1205.5", 2), ("-0.329", 5), ("0.00125", 2), (5000000, 0)]
    ] == [*("1.205,50", "-0,32900", "0,00125", "5.000.000")]


@given(
    st.sampled_from(["DE", "XS", "QQ"]),
    st.text(string.ascii_uppercase + string.digits, min_size=9, max_size=9),
)
def test_an_isin_is_valid_exactly_where_stdnum_says_so(country, middle):
    for code in (f"{country}{middle}{digit}" for digit in range(10)):
        try:
            assert read_isin(code.lower()) == code
        except Refusal:
            assert not isin.is_valid(code)
        else:
            assert isin.is_valid(code)
