import pytest

from journal.actors import OPERATOR
from journal.errors import Refusal
from journal.models import Exchange
from kursblatt.setup.add_exchange import add_exchange
from kursblatt.setup.definition import presets, read_definition

OWN = """
code = "xeig"
name = "Eigene Börse"
city = "Eigenheim"
address = "Weg 1"
disclaimer = "Ohne Gewähr."
go_live_on = 2030-01-02
[[venues]]
code = "saal"
name = "Saal"
opens = 09:00:00
closes = "17:30"
"""


def add(tmp_path, text):
    (tmp_path / "own.toml").write_text(text)
    return add_exchange(read_definition(str(tmp_path / "own.toml")), OPERATOR)[0]


def test_the_presets_live_side_by_side_and_init_is_safe_to_repeat(db):
    for expected in (True, False):
        assert [add_exchange(read_definition(name), OPERATOR)[1] for name in presets()] == [expected] * 3
    mics = {
        (e.code, code): list(v.mics.values())
        for e in Exchange.objects.all()
        for code, v in e.venues_by_code.items()
    }
    assert mics == {
        ("tgat", "tradegate"): ["XGRM", "XGAT"],
        ("xdus", "xontro"): ["DUSA", "DUSB"],
        ("xdus", "quotrix"): ["DUSC", "DUSD"],
        ("xham", "xontro"): ["HAMA", "HAMB"],
        ("xham", "lsx"): ["HAMM", "HAMN"],
    }


def test_an_exchange_from_a_file(db, tmp_path):
    exchange = add(tmp_path, OWN)
    hours = exchange.effects.get(type="hours").data
    assert (str(exchange.go_live_on), hours["opens"], hours["closes"]) == (
        "2030-01-02",
        "09:00:00",
        "17:30:00",
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('city = "Eigenheim"', 'stadt = "x"', "unknown key “stadt”"),
        ('"xeig"', '"admin"', "reserved"),
        ('"17:30"', '"08:00"', r"\[\[venues\]\] no. 1: Trading must open before"),
        ('"17:30"', "5", r"\[\[venues\]\] no. 1"),
        ("[[venues]]", "[venues]", r"must be written as \[\[venues\]\]"),
        ('name = "Saal"', "name = ", "not valid TOML.*line 10"),
        ("go_live_on = 2030-01-02", 'time_zone = "Mars/Olympus"', "not a time zone"),
        ("go_live_on = 2030-01-02", 'notice_pattern = "{counter}"', "pattern needs"),
        ('"17:30"', '"17:30"\n[[venues]]\ncode = "saal"\nname = "Zwei"', r"no. 2: .*already exists"),
    ],
)
def test_a_faulty_file_is_named_and_stores_nothing(db, tmp_path, old, new, cause):
    with pytest.raises(Refusal, match=cause):
        add(tmp_path, OWN.replace(old, new))
    assert not Exchange.objects.exists()
