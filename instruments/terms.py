"""Which terms an entry prints, and those terms in the bulletin's words."""

from decimal import Decimal

from instruments.master_data import TERMS, known_terms
from instruments.models import AboutInstrument, TermsLine
from instruments.models.bonds import Terms
from journal import german
from journal.registry import kind_of, lines_of


def own_terms(entry: AboutInstrument) -> TermsLine | None:
    """Those that the entry itself will publish."""
    return next(iter(lines_of(entry, TermsLine)), None) if "terms" in kind_of(entry).lines else None


def published_terms(entry: AboutInstrument) -> TermsLine | None:
    """Those that are public already, as a line that is not saved."""
    return TermsLine.from_data(known_terms(entry.journal.history(entry.isin.strip().upper())))


def printed_terms(entry: AboutInstrument) -> Terms | None:
    return own_terms(entry) or published_terms(entry)


def copy_released_terms(copy: AboutInstrument, original: AboutInstrument) -> None:
    """An entry of payload format 1 has no line. Its terms stand in its record alone."""
    if original.is_released and not copy.unsaved_lines:
        stated = (TermsLine.from_data(fact.data) for fact in original.record.facts() if fact.type == TERMS)
        copy.unsaved_lines = [line for line in stated if line]


def percent(rate: Decimal | str) -> str:
    return f"{german.number(rate, 5)} %"


def money(amount: Decimal, currency: str) -> str:
    return f"{currency} {german.number(amount, 2)}"


def key_terms(terms: Terms) -> dict[str, str]:
    """The columns that identify a bond in a notice, without the empty ones."""
    columns = {
        "Emissionssumme": terms.issue_amount and money(terms.issue_amount, terms.currency),
        "Zinsfuß": "variabel" if terms.coupon is None else percent(terms.coupon),
        "Reihe / Ausgabe": terms.series,
        "Zinstermin": terms.coupon_dates,
        "Endfälligkeit": terms.matures_on and german.short_date(terms.matures_on),
    }
    return {name: text for name, text in columns.items() if isinstance(text, str) and text}


def further_terms(terms: Terms) -> dict[str, str]:
    formula = terms.reference_rate
    if terms.spread:
        formula += f" {'+' if terms.spread > 0 else '−'} {german.number(abs(terms.spread), 2)} %"
    first = ""
    if terms.first_period_from and terms.first_period_until and terms.first_rate is not None:
        period = f"{german.short_date(terms.first_period_from)} bis einschließlich {german.short_date(terms.first_period_until)}"
        first = f"{percent(terms.first_rate)} p. a. vom {period}"
    unit = terms.smallest_unit and f"{money(terms.smallest_unit, terms.currency)} oder ein Vielfaches"
    rows = {
        "Verzinsung": formula,
        "Erster, kurzer Kupon": first,
        "Kleinste handelbare Einheit": unit,
        "Kündigung": terms.get_call_rights_display(),
        "Verbriefung": terms.get_custody_display(),
        "Preisfeststellung": terms.get_pricing_display(),
        "Weitere Angaben": terms.remark,
    }
    return {name: text for name, text in rows.items() if isinstance(text, str) and text}


def all_terms(terms: Terms | None) -> dict[str, str]:
    return key_terms(terms) | further_terms(terms) if terms else {}
