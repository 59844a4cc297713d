"""A plain model of trading status and hours. It shares no code with the product."""

from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

BERLIN = ZoneInfo("Europe/Berlin")
USUAL_CLOSES = {"xontro": 20, "quotrix": 22}
USUAL_EVENINGS = {"xontro": None, "quotrix": 20}
HALTS = ("suspension", "evening")


def local(on, hour):
    """Hour 24 is the end of the day."""
    return (datetime.combine(on, time(), BERLIN) + timedelta(hours=hour)).astimezone(UTC)


def day_of(moment):
    return moment.astimezone(BERLIN).date()


@dataclass(frozen=True)
class Entry:
    """One of: listing, stock, delisting, suspension, evening, resumption, closure, reopening, hours, evening-time."""

    kind: str
    venues: tuple
    isin: str = ""
    day: date | None = None
    moment: datetime | None = None
    #: The stated end of a suspension or closure.
    end: datetime | None = None
    is_open_ended: bool = False
    #: The new close or evening time.
    hour: int | None = None
    #: For a resumption or reopening: the thread that it ends.
    lifts: int | None = None


@dataclass(frozen=True)
class Version:
    """A released entry on one venue."""

    entry: Entry
    venue: str
    thread: int
    number: int
    start: datetime
    implies_listing: bool = False
    replaced_by: int | None = None

    @property
    def stands(self):
        return self.replaced_by is None

    @property
    def order(self):
        """At one moment: first delistings, then listings, then halts."""
        return self.start, {"delisting": 0, "listing": 1, "stock": 1}.get(self.entry.kind, 2), self.number


def standing(versions, *kinds):
    return [each for each in versions if each.stands and each.entry.kind in kinds]


def is_relisting(listing, book):
    """It traded before, and a delisting ended that."""
    traded_before = any(
        each.stands and each.order < listing.order and (each.entry.kind == "stock" or each.implies_listing)
        for each in book
    )

    def goes_with_it(delisting):
        if delisting.number > (listing.replaced_by or delisting.number):
            return False
        were_announced_as_pair = delisting.thread < listing.thread or delisting.start == listing.start
        return were_announced_as_pair and (delisting.stands or delisting.replaced_by > listing.thread)

    delistings = [each for each in book if each.entry.kind == "delisting" and each.start <= listing.start]
    return traded_before and any(map(goes_with_it, delistings))


def had_first_listing(book):
    """Whether one was ever released, standing or not."""
    present = standing(book, "listing")
    return any(
        not any(other.order < each.order and other.thread != each.thread for other in present)
        and not is_relisting(each, book)
        for each in book
        if each.entry.kind == "listing"
    )


def counting_changes(book):
    """The listings, delistings and opening stock that count, in order of time."""
    announced = sorted(standing(book, "listing", "delisting"), key=lambda each: each.order)
    if had_first_listing(book):
        while announced and announced[0].entry.kind == "delisting":
            del announced[0]
        return announced
    stock = [each for each in standing(book, "stock") if all(each.start < other.start for other in announced)]
    return sorted(stock, key=lambda each: each.order) + announced


def is_taken_as_listed(book):
    listings = [each for each in counting_changes(book) if each.entry.kind != "delisting"]
    return not had_first_listing(book) and any(
        each.stands and each.implies_listing and all(each.order < listing.order for listing in listings)
        for each in book
    )


@dataclass
class Model:
    versions: list = field(default_factory=list)
    #: Days that are announced as open from midnight to midnight.
    whole_days: tuple = ()

    def copy(self):
        return replace(self, versions=list(self.versions))

    def book(self, isin, venue):
        """Without an ISIN: the venue's calendar."""
        return [each for each in self.versions if (each.entry.isin, each.venue) == (isin, venue)]

    def withdraw(self, thread, number):
        self.versions = [
            replace(each, replaced_by=number) if each.thread == thread and each.stands else each
            for each in self.versions
        ]

    def release(self, entry, thread, number, may_imply):
        """Whether it implies a listing is decided now, and stays so."""
        self.withdraw(thread, number)
        for venue in entry.venues:
            new = Version(entry, venue, thread, number, self._start(entry, venue))
            book = self.book(entry.isin, venue)
            originals = [each for each in book if each.replaced_by == number]
            implies = (
                may_imply
                and entry.kind in ("delisting", *HALTS)
                and all(each.implies_listing for each in originals)
                and not had_first_listing(book)
                and all(new.order < each.order for each in counting_changes(book))
            )
            self.versions.append(replace(new, implies_listing=implies))

    def _start(self, entry, venue):
        if entry.kind == "evening":
            return local(entry.day, self.evening_hour(venue, entry.day))
        return entry.moment or local(entry.day, 24 if entry.kind == "delisting" else 0)

    def _hour_in_force(self, kind, venue, on, usual):
        rules = [each for each in standing(self.book("", venue), kind) if each.entry.day <= on]
        return max(rules, key=lambda each: each.order).entry.hour if rules else usual

    def evening_hour(self, venue, on):
        return self._hour_in_force("evening-time", venue, on, USUAL_EVENINGS[venue])

    def planned_hours(self, venue, on):
        """Opening and close. A day without trading opens and closes at its end."""
        if on in self.whole_days:
            return local(on, 0), local(on, 24) - timedelta(microseconds=1)
        if on.weekday() > 4:
            return local(on, 24), local(on, 24)
        return local(on, 8), local(on, self._hour_in_force("hours", venue, on, USUAL_CLOSES[venue]))

    def lifting(self, version):
        """The resumption or reopening that ends it."""
        lifts = standing(self.book(version.entry.isin, version.venue), "resumption", "reopening")
        own = [each for each in lifts if each.entry.lifts == version.thread]
        return next((each for each in reversed(own) if each.start > version.start), own[0] if own else None)

    def span(self, version):
        """Start and end of a suspension or closure. The end may be None."""
        entry, venue, start = version.entry, version.venue, version.start
        lifting = self.lifting(version)
        if entry.kind == "closure":
            ends = [] if entry.is_open_ended else [entry.end or local(day_of(start), 24)]
            ends += [lifting.start] if lifting and lifting.start > start else []
            return start, min(ends, default=None)
        if entry.kind == "evening" and (hour := self.evening_hour(venue, entry.day)):
            start = local(entry.day, hour)
        if lifting:
            return start, lifting.start
        return start, entry.end or (entry.day and self.planned_hours(venue, entry.day)[1])

    def _any_covers(self, versions, moment):
        return any(start <= moment and (not end or moment < end) for start, end in map(self.span, versions))

    def is_open(self, venue, moment):
        opens, closes = self.planned_hours(venue, day_of(moment))
        closures = standing(self.book("", venue), "closure")
        return opens <= moment < closes and not self._any_covers(closures, moment)

    def status(self, isin, venue, moment):
        book = self.book(isin, venue)
        begun = [each for each in counting_changes(book) if each.start <= moment]
        if begun and begun[-1].entry.kind == "delisting":
            return "delisted"
        if not begun and not is_taken_as_listed(book):
            return "not_listed"
        return "suspended" if self._any_covers(standing(book, *HALTS), moment) else "active"

    def answer(self, isin, venue, moment):
        """Status, whether the market is open, and whether it is tradable."""
        status, is_open = self.status(isin, venue, moment), self.is_open(venue, moment)
        return status, is_open, is_open and status == "active"

    def edges(self, *isins):
        """The moments at which an entry about these instruments, or about the calendar, begins or ends."""
        found = set()
        for each in self.versions:
            if each.entry.isin in ("", *isins):
                found.add(each.start)
                if each.entry.kind in ("closure", *HALTS):
                    found.update(filter(None, self.span(each)))
                elif each.entry.kind == "hours":
                    found.add(local(each.entry.day, each.entry.hour))
        return sorted(found)

    def probes(self, *isins):
        """Each edge, and the second before it."""
        edges = self.edges(*isins)
        return sorted({*edges, *(edge - timedelta(seconds=1) for edge in edges)})

    def accepted_venues(self, entry, thread=None):
        """Where a new entry, or the correction of `thread`, applies. Nowhere means that it must be refused."""
        if entry.end and entry.end <= entry.moment:
            return ()
        if entry.kind == "evening":
            return tuple(
                venue
                for venue in entry.venues
                if self.evening_hour(venue, entry.day) and len(set(self.planned_hours(venue, entry.day))) > 1
            )
        if entry.kind == "suspension":
            return self._accepted_for_suspension(entry, thread)
        if entry.lifts and not all(self._can_lift(entry, venue, thread) for venue in entry.venues):
            return ()
        return entry.venues

    def _accepted_for_suspension(self, entry, thread):
        venues = tuple(
            venue
            for venue in entry.venues
            if entry.end or not entry.day or entry.moment < self.planned_hours(venue, entry.day)[1]
        )
        liftings = [self.lifting(Version(entry, venue, thread, 0, entry.moment)) for venue in venues]
        if any(each and each.start <= entry.moment for each in liftings):
            return ()
        # A new end would change nothing where resumptions outrank it on every venue.
        is_end_moved = any(
            (each.entry.day, each.entry.end) != (entry.day, entry.end)
            for each in standing(self.versions, "suspension")
            if each.thread == thread
        )
        return () if is_end_moved and all(each and each.start != entry.end for each in liftings) else venues

    def _can_lift(self, entry, venue, thread):
        book = self.book(entry.isin, venue)
        lifted = [each for each in standing(book, "suspension", "closure") if each.thread == entry.lifts]
        if not lifted or entry.moment <= lifted[0].start:
            return False
        other = self.lifting(lifted[0])
        # A reopening that its closure was moved past no longer counts.
        if other and other.thread != thread and other.start > lifted[0].start:
            return False
        closure = lifted[0].entry
        if entry.kind == "resumption" or closure.is_open_ended:
            return True
        return entry.moment <= (closure.end or local(day_of(closure.moment), 24))
