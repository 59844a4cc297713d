"""The demo's story of listings, suspensions and delistings."""

from instruments.models import Delisting, EveningSuspension, Listing, Resumption, Suspension
from journal.actions.correct import draft_correction, draft_withdrawal
from kursblatt.demo.stage import ACTOR, BOTH_VENUES, Stage, Story

COMPANIES = (
    "Musterwerke AG",
    "Beispiel Chemie SE",
    "Münchener Musterbrauerei AG",
    "Exempel Logistik AG",
    "Probe Pharma AG",
    "Muster Solartechnik SE",
    "Beispielbahn AG",
    "Vorlage Immobilien AG",
    "Schablone Software SE",
    "Muster Rückversicherung AG",
    "Entwurf Maschinenbau AG",
    "Modell Biotech N.V.",
)


def shares(stage: Stage) -> Story:
    yield 0, "07:00"
    stock = [stage.instrument(name, name, "share") for name in COMPANIES]
    stock.append(stage.instrument("Muster Invest GmbH", "Muster Index 40 UCITS ETF", "etf"))
    stock.append(stage.instrument("Muster Invest GmbH", "Muster Stiftungsfonds Inhaber-Anteile", "fund"))
    for number, instrument in enumerate(stock):
        segment = "regulated" if number < 6 else "freiverkehr"
        stage.announce(Listing, of=instrument, segment=segment, listed_on=stage.days[0])

    yield 2, "09:14"
    stage.announce(Suspension, of=stock[11], reason="Aussetzung am Heimatmarkt")
    yield 3, "11:02"
    halt = stage.announce(Suspension, of=stock[4], reason="Ad-hoc-Mitteilung angekündigt")
    yield 3, "11:50"
    stage.announce(Resumption, lifts=halt, venues=BOTH_VENUES, resumes_at=stage.at(3, "12:05"))
    yield 5, "14:30"
    mistaken = stage.announce(Delisting, of=stock[6], last_trading_on=stage.days[9], reason="Verschmelzung")
    yield 6, "08:40"
    stage.release(draft_withdrawal(mistaken, ACTOR, "Die Verschmelzung wurde nicht eingetragen."))
    yield 7, "10:00"
    stage.announce(
        Delisting, of=stock[7], segment="freiverkehr", last_trading_on=stage.days[11], reason="Squeeze-out"
    )
    for day in range(8, stage.today):
        yield day, "15:00"
        for instrument in (stock[day % 4], stock[8 + day % 2]):
            stage.announce(
                EveningSuspension, of=instrument, venues=["direkt"], suspended_on=stage.days[day + day % 2]
            )


def flotation(stage: Stage) -> Story:
    last = stage.today - 1
    yield last - 2, "16:00"
    newcomer = stage.instrument("Neuling Robotik AG", "Neuling Robotik AG", "share")
    listing = stage.announce(Listing, of=newcomer, segment="freiverkehr", listed_on=stage.days[last + 1])
    yield last, "10:20"
    stage.release(
        draft_correction(listing, ACTOR, "Der Börsengang ist verschoben.", listed_on=stage.days[last + 3])
    )
    yield last, "13:45"
    stock = stage.exchange.instruments
    stage.announce(
        Suspension,
        of=stock.get(name=COMPANIES[5]),
        venues=["parkett"],
        until_close_on=stage.days[last + 2],
        reason="Kapitalmaßnahme",
    )
    stage.announce(
        Delisting,
        of=stock.get(name=COMPANIES[10]),
        segment="freiverkehr",
        last_trading_on=stage.days[last + 8],
    )
