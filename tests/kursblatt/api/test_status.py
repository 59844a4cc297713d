import pytest

from tests.support.world import SAP, at

CASES = [
    ("SE0000722365", "quotrix", "2017-08-11T10:52", "suspended"),
    ("SE0000722365", "xontro", "2017-08-11T10:52", "active"),
    ("AU000000ARV3", "quotrix", "2018-05-11T07:59", "suspended"),
    ("AU000000ARV3", "quotrix", "2018-05-11T08:00", "active"),
    ("DE000A0N4N52", "xontro", "2018-05-08T12:00", "not_listed"),
    ("DE000A0N4N52", "xontro", "2018-05-09T09:30", "suspended"),
    ("DE000A0N4N52", "xontro", "2018-05-11T08:30", "suspended"),
    ("DE000A0N4N52", "xontro", "2018-05-11T09:00", "active"),
    ("CA56501R1064", "quotrix", "2018-05-11T19:59", "active"),
    ("CA56501R1064", "quotrix", "2018-05-11T20:00", "suspended"),
    ("CA56501R1064", "quotrix", "2018-05-14T08:00", "active"),
    ("XS1819574929", "quotrix", "2018-05-11", "not_listed"),
    ("XS1819574929", "quotrix", "2018-05-14", "active"),
]


def test_the_worked_cases(xdus):
    xdus.load_2018()
    answers = [
        xdus.api(f"venues/{venue}/status/{isin}", at=moment).json()["status"]
        for isin, venue, moment, _ in CASES
    ]
    assert answers == [case[3] for case in CASES]


def test_the_whole_answer(xdus):
    halt = xdus.suspend("2018-05-11 09:00", resumes_at=at("2018-05-11 11:00"), reason="Ad-hoc")
    later = xdus.list(isin="GB0007365546")
    assert (
        xdus.api(f"venues/xontro/status/{SAP.lower()}", at="2018-05-11T08:00:00Z").json().items()
        >= {
            "isin": SAP,
            "venue": "xontro",
            "at": "2018-05-11T10:00:00+02:00",
            "status": "suspended",
            "market_open": True,
            "tradable": False,
            "since": "2018-05-11T09:00:00+02:00",
            "until": "2018-05-11T11:00:00+02:00",
            "reason": "Ad-hoc",
            "announcement": halt.sequence,
            "sequence": later.sequence,
        }.items()
    )


def test_known_at_gives_the_answer_as_it_was_before_a_correction(xdus):
    xdus.now = at("2018-05-11 09:05")
    halt = xdus.suspend("2018-05-11 09:00")
    xdus.now = at("2018-05-11 12:00")
    xdus.correct(halt, starts_at=at("2018-05-11 11:00"))

    def known(moment):
        return xdus.api(
            f"venues/xontro/status/{SAP}", at="2018-05-11T10:00", known_at=f"2018-05-11T{moment}"
        ).json()["status"]

    assert [known(moment) for moment in ("09:04", "09:05", "11:59", "12:00")] == [
        "not_listed",
        "suspended",
        "suspended",
        "active",
    ]


def test_a_valid_but_unknown_isin_is_not_listed(xdus):
    answer = xdus.api(f"venues/xontro/status/{SAP}", at="2018-05-11T10:00:00 02:00").json()
    assert (answer["status"], answer["tradable"], answer["at"]) == (
        "not_listed",
        False,
        "2018-05-11T10:00:00+02:00",
    )


@pytest.mark.parametrize(
    ("route", "query", "status", "cause"),
    [
        ("venues/xontro/status/DE0007164601", {}, 400, "check digit"),
        (f"venues/xetra/status/{SAP}", {}, 404, "Unknown venue “xetra”"),
        (f"venues/xontro/status/{SAP}", {"at": "2018-03-25T02:30"}, 400, "does not exist in Europe/Berlin"),
        (f"venues/xontro/status/{SAP}", {"at": "11.05.2018"}, 400, "not an ISO 8601 moment"),
        (f"venues/xontro/status/{SAP}", {"at": "9999-12-31T23:59"}, 400, "not between"),
        (f"venues/xontro/status/{SAP}", {"at": ""}, 400, "empty"),
        (f"venues/xontro/status/{SAP}", {"when": "now"}, 400, "Unknown parameter “when”"),
        (f"venues/xontro/status/{SAP}", {"at": ["2018-05-11", "2018-05-14"]}, 400, "more than once"),
        ("announcements", {"kind": "gossip"}, 400, "kind"),
        ("announcements", {"venue": "xetra"}, 400, "venue"),
        ("announcements", {"limit": "0"}, 400, "limit"),
        ("announcements/99999999999999999999999", {}, 404, "no announcement"),
        ("editions/2018-02-30", {}, 400, "not a date"),
        ("editions/2018-05-11", {}, 404, "no edition"),
        ("nothing", {}, 404, "no such route"),
        ("../xnys/editions", {}, 404, ""),
    ],
)
def test_errors_are_problems_that_name_the_cause(xdus, route, query, status, cause):
    response = xdus.api(route, **query)
    assert (response.status_code, response["Content-Type"]) == (status, "application/problem+json")
    assert cause in response.json()["detail"]
