"""The demo's story of bonds: new issues, coupon resets, maturities, a call and a buy-back."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from instruments import models, proposals
from instruments.master_data import KnownInstrument
from journal.clock import ONE_DAY
from kursblatt.demo.stage import ACTOR, Stage, Story

LAND = "Land Musterland"
BANK = "Muster Hypothekenbank AG"


def _terms(**terms: Any) -> list[models.TermsLine]:
    usual = {"issue_amount": Decimal(250_000_000), "smallest_unit": Decimal(1000), "pricing": "single"}
    return [models.TermsLine(**{**usual, "custody": "global-note", **terms})]


def _bond(stage: Stage, issuer: str, name: str, **terms: Any) -> KnownInstrument:
    """A bond that has been listed from the first day."""
    bond = stage.instrument(issuer, name, "bond")
    stage.announce(models.Listing, of=bond, segment="regulated", listed_on=stage.days[0])
    stage.announce(models.TermsUpdate, _terms(**terms), of=bond)
    return bond


def bonds(stage: Stage) -> Story:
    last = stage.today - 1
    days = stage.days
    far_maturity = days[last + 20].replace(year=days[last].year + 5, day=15)
    yearly = {"coupon_dates": f"{far_maturity:%d.%m.} gjz.", "matures_on": far_maturity}
    floating = {"reference_rate": "3-Monats-EURIBOR", "spread": Decimal("0.04"), "matures_on": far_maturity}
    yield 0, "07:10"
    for number, offset in enumerate((5, 5, 9, 19)):
        issuer = (BANK, LAND)[number % 2]
        _bond(
            stage,
            issuer,
            f"Inh.-Schuldv. Ausg. {410 + number}",
            coupon=Decimal("1.25"),
            matures_on=days[last + offset],
        )
    floaters = [
        _bond(stage, issuer, f"Floater Reihe {n}", **floating)
        for issuer, n in ((BANK, 77), (BANK, 81), (LAND, 1203))
    ]
    called = _bond(
        stage, BANK, "Nachrang-Anleihe Serie 12", coupon=Decimal("4.5"), call_rights="issuer", **yearly
    )
    bought = _bond(stage, BANK, "Hypothekenpfandbrief Reihe 95", coupon=Decimal("3.55"), **yearly)
    yield 1, "09:00"
    ends = (days[last + 1], days[last + 1], days[last + 3])
    for bond, end in zip(floaters, ends, strict=True):
        for back, rate in enumerate(("2.104", "2.317", "2.689", "2.925")):
            until = end - ONE_DAY - timedelta(weeks=13 * back)
            period = {"period_from": until - timedelta(weeks=13) + ONE_DAY, "period_until": until}
            stage.announce(models.CouponReset, of=bond, rate=Decimal(rate), **period)

    yield last - 1, "10:15"
    stage.announce(models.EarlyCall, of=called, repaid_on=days[last + 9])
    stage.announce(models.BuyBack, of=bought, last_trading_on=days[last + 1])
    yield last, "09:30"
    for draft in proposals.propose_maturities(stage.exchange, days[last + 9], ACTOR):
        stage.release(draft)
    for bond, rate in zip(floaters[:2], ("2.046", "2.071"), strict=True):
        period = {"period_from": ends[0], "period_until": ends[0] + timedelta(weeks=13) - ONE_DAY}
        stage.announce(models.CouponReset, of=bond, rate=Decimal(rate), **period)
    first_period = {
        "first_period_from": days[last + 2],
        "first_period_until": days[last + 40],
        "first_rate": Decimal("2.049"),
    }
    terms = {"series": "1270", "coupon_dates": "15. M/J/S/D", "call_rights": "none", "custody": "register"}
    issue = stage.instrument(LAND, "Landesschatzanweisungen Reihe 1270", "bond")
    stage.announce(
        models.NewIssue,
        _terms(**terms, **floating, **first_period),
        of=issue,
        listed_on=days[last + 2],
        subject_to_tender=True,
        legal_basis="§ 37 Börsengesetz",
    )
