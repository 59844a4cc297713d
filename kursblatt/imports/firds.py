"""ESMA's FIRDS files, full or delta, as a list of instruments."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime, time
from typing import IO, Any, NamedTuple

from django.utils.translation import gettext as _

from instruments import timeline
from journal.clock import FIRST_YEAR, LAST_YEAR, day_end, day_of, day_start, to_iso
from journal.errors import Refusal
from journal.models import Exchange
from kursblatt.imports.header import as_headers, importable
from kursblatt.imports.layout import DataLine, Layout
from kursblatt.imports.limits import check_rows
from kursblatt.imports.report import Finding
from kursblatt.imports.sheets import SheetLine, clean
from kursblatt.imports.xml_stream import xml_elements

_RECORDS = ("{*}RefData", "{*}NewRcrd", "{*}ModfdRcrd", "{*}TermntdRcrd", "{*}CancRcrd")
#: By the first letters of the CFI code (ISO 10962). Structured products stay unclassed: ETCs and ETNs hide among them.
_CLASSES = {
    **dict.fromkeys(("ES", "EP", "EC", "EF"), "share"),
    **dict.fromkeys(("DB", "DC", "DW", "DT", "DG", "DA", "DN", "DY"), "bond"),
    **dict.fromkeys(("CI", "CH", "CB", "CF", "CP", "CS"), "fund"),
    **{"ED": "depositary-receipt", "CE": "etf", "RW": "warrant"},
}


@dataclass(frozen=True)
class Register:
    """An XML file, which `open` gives afresh at each call."""

    open: Callable[[], IO[bytes]]


class _Admission(NamedTuple):
    start: datetime
    end: datetime | None
    segment: str

    def goes_on_after(self, moment: datetime) -> bool:
        return self.start <= moment and (self.end is None or self.end > moment)


@dataclass
class _Instrument:
    line: SheetLine
    #: By venue and segment. A later record replaces an earlier one.
    admissions: dict[tuple[str, str], _Admission] = field(default_factory=dict)
    fault: str = ""


def _text(element: Any, *path: str) -> str:
    return clean(element.findtext("/".join(f"{{*}}{name}" for name in path)) or "")


def _moment(text: str) -> datetime | None:
    """None for a missing value, and for the year 9999 that stands for one."""
    try:
        moment = datetime.fromisoformat(text) if text else None
    except ValueError:
        raise Refusal(_("“%(text)s” is not a date.") % {"text": text}) from None
    if moment is None or moment.year > LAST_YEAR:
        return None
    return max(
        moment.replace(tzinfo=moment.tzinfo or UTC), datetime(FIRST_YEAR, 1, 1, tzinfo=UTC)
    ).astimezone(UTC)


def _admission(place: Any, segment: str, exchange: Exchange) -> _Admission | None:
    """None where trading never began, which a venue reports as an end at the very start."""
    first = _moment(_text(place, "FrstTradDt"))
    end = _moment(_text(place, "TermntnDt"))
    if first is None or (end and end <= first):
        return None
    if end and end.time() >= time(23, 59, 59):
        end = day_end(end.date(), exchange.zone)
    return _Admission(day_start(day_of(first, exchange.zone), exchange.zone), end, segment)


def _events(instrument: _Instrument, exchange: Exchange) -> Iterator[dict[str, Any]]:
    """Status is per venue, so the end of one segment is no delisting while the other goes on."""
    for (venue, _segment), own in instrument.admissions.items():
        facts = {"venue": venue, "segment": own.segment}
        start = to_iso(own.start, exchange.zone)
        yield {**facts, "type": timeline.LISTING, "at": start}
        others = [
            other for (code, _), other in instrument.admissions.items() if code == venue and other is not own
        ]
        if (end := own.end) and not any(other.goes_on_after(end) for other in others):
            yield {**facts, "type": timeline.DELISTING, "at": to_iso(end, exchange.zone), "since": start}


def firds_layout(register: Register, exchange: Exchange, kind: str = "") -> Layout:
    """One row for each ISIN on the exchange's own MICs. Its line is the number of its first record."""
    if kind not in ("", "instruments"):
        raise Refusal(_("An XML file can only be a FIRDS list of instruments."))
    own = {
        mic: (code, segment)
        for code, venue in exchange.venues_by_code.items()
        for segment, mic in venue.mics.items()
    }
    (header,) = as_headers(SheetLine(0, ["ISIN", "Name", "Art", "LEI"]), importable("instruments"), exchange)
    layout = Layout(header)
    found: dict[str, _Instrument] = {}
    number = 0
    with register.open() as file:
        for number, record in enumerate(xml_elements(file, _RECORDS), 1):
            for place in record.iterfind("{*}TradgVnRltdAttrbts"):
                if (where := own.get(_text(place, "Id"))) is None:
                    continue
                isin, name, cfi = (
                    _text(record, "FinInstrmGnlAttrbts", tag) for tag in ("Id", "FullNm", "ClssfctnTp")
                )
                if record.tag.endswith("CancRcrd"):
                    layout.notes.append(
                        Finding(
                            number,
                            _("A report on %(isin)s is cancelled. Check it yourself.") % {"isin": isin},
                        )
                    )
                    continue
                cells = [isin, name, _CLASSES.get(cfi[:2], ""), _text(record, "Issr")]
                instrument = found.setdefault(isin, _Instrument(SheetLine(number, cells)))
                check_rows(len(found))
                try:
                    if admission := _admission(place, where[1], exchange):
                        instrument.admissions[where] = admission
                except Refusal as refusal:
                    instrument.fault = f"{isin}: {refusal}"
    if not number:
        raise Refusal(_("This XML file holds no FIRDS records."))
    if not found:
        layout.notes.append(Finding(None, _("No record names one of %(mics)s.") % {"mics": ", ".join(own)}))
    layout.data = [
        DataLine(each.line, fault=each.fault, events=list(_events(each, exchange))) for each in found.values()
    ]
    return layout
