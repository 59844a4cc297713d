import pytest

from tests.support.world import SAP, made_up_isin

LIST = f"ISIN;Name;WKN;Art;Notierung\n{SAP};SAP SE;716 460;aktie;Stück\nSE0000722365;Oasmia;0001E5;;\n"


def test_the_opening_stock_is_listed_from_its_day_and_not_printed(xdus):
    assert xdus.load(LIST, venue="quotrix", segment="freiverkehr").created == 2
    assert [xdus.status(f"2018-05-{n} 00:00", venue="quotrix") for n in (10, 11)] == ["not_listed", "active"]
    assert list(xdus.exchange.instruments.order_by("isin").values_list("wkn", "asset_class")) == [
        ("716460", "share"),
        ("0001E5", ""),
    ]
    assert xdus.close("2018-05-11").data["sections"] == []
    assert xdus.faults() == []


def test_the_stock_again_changes_nothing_and_does_not_relist(xdus):
    xdus.load(LIST, venue="quotrix")
    xdus.delist("2018-05-14", venues=["quotrix"])
    report = xdus.load(LIST, "2018-06-01", venue="quotrix")
    assert (report.created, report.unchanged, xdus.status("2018-06-04 12:00", venue="quotrix")) == (
        0,
        2,
        "delisted",
    )
    assert "does not list it again" in report.warnings[0].message


def test_a_drafted_list_changes_no_master_data_and_is_released_by_the_same_file(xdus, monkeypatch):
    monkeypatch.setattr("kursblatt.imports.import_table._ListRun.step", 2)
    table = "ISIN;Name\n" + "".join(f"{made_up_isin(n)};Nr. {n}\n" for n in range(5))
    assert [xdus.load(table, release=False).created for _ in range(2)] == [5, 0]
    assert xdus.exchange.instruments.count() == 0
    assert xdus.load(table).created == 0
    assert (xdus.exchange.instruments.count(), xdus.exchange.records.filter(kind="instruments").count()) == (
        5,
        3,
    )


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (f"{SAP};SAP;;Anleihe;", "Line 2 gives other values"),
        ("GB0007365546;X;;Krypto;", "“Krypto” is none of"),
        ("DE0007100000;X;716460;;", "carries the WKN 710000"),
    ],
)
def test_a_faulty_row(xdus, row, cause):
    assert cause in xdus.load(LIST + row).errors[0].message
