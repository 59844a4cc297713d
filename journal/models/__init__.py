from journal.models.announcement import Announcement, Line, Withdrawal
from journal.models.audit import AuditEvent
from journal.models.exchange import BrokerRole, Exchange, Segment, Venue
from journal.models.notice import Notice, NoticeCounter
from journal.models.record import AppendOnly, Effect, Record

__all__ = [
    "Announcement",
    "AppendOnly",
    "AuditEvent",
    "BrokerRole",
    "Effect",
    "Exchange",
    "Line",
    "Notice",
    "NoticeCounter",
    "Record",
    "Segment",
    "Venue",
    "Withdrawal",
]
