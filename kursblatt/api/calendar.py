"""Trading days and settlement."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from calendar_app import settlement
from calendar_app.calendar import CYCLE
from calendar_app.loader import load_calendar
from instruments.status import subject_of
from journal.clock import day_start
from journal.securities import read_isin
from kursblatt.api import parameters
from kursblatt.api.base import ExchangeView
from kursblatt.common.iso_dates import iso_day, iso_moment


class SessionSerializer(serializers.Serializer[Any]):
    opens_at = serializers.DateTimeField()
    closes_at = serializers.DateTimeField()


class DaySerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    trading_day = serializers.BooleanField()
    settlement_day = serializers.BooleanField()
    opens_at = serializers.DateTimeField(allow_null=True)
    closes_at = serializers.DateTimeField(allow_null=True)
    sessions = SessionSerializer(many=True, help_text="More than one where a closure interrupts the day.")
    settles_on = serializers.DateField(allow_null=True, help_text="For the trades that count for this day.")
    provisional = serializers.BooleanField(
        help_text="No calendar is announced for the year; the standing rule holds."
    )


class DayView(ExchangeView):
    """A day's trading hours and settlement."""

    query = [
        OpenApiParameter(
            "isin", OpenApiTypes.STR, description="Give this instrument's hours, not the venue's."
        )
    ]

    @extend_schema(operation_id="day", tags=["calendar"], responses=DaySerializer)
    def get(self, request: Request, date: str, **_path: str) -> Response:
        venue = self.venue.code
        day = parameters.read("date", date, iso_day)
        calendar = load_calendar(self.exchange)
        isin = parameters.optional(request.query_params, "isin", read_isin)
        subject = subject_of(self.venue, isin, day_start(day, calendar.zone)) if isin else None
        sessions = calendar.sessions(venue, day, subject)
        settles = sessions and calendar.rule(CYCLE, venue, day)
        answer = {
            "date": day,
            "trading_day": bool(sessions),
            "settlement_day": calendar.is_settlement_day(day, venue),
            "opens_at": sessions[0].opens_at if sessions else None,
            "closes_at": sessions[-1].closes_at if sessions else None,
            "sessions": sessions,
            "settles_on": settlement.settles_on(calendar, venue, day) if settles else None,
            "provisional": calendar.is_provisional(day),
        }
        return Response(DaySerializer(answer).data)


class SettlementSerializer(serializers.Serializer[Any]):
    trade_date = serializers.DateField()
    settles_on = serializers.DateField()
    provisional = serializers.BooleanField()


class SettlementView(ExchangeView):
    """The day a trade counts for, and the day it settles. A day without trading is a 422."""

    query = [OpenApiParameter("traded_at", OpenApiTypes.STR, required=True, description="ISO 8601.")]

    @extend_schema(operation_id="settlement", tags=["calendar"], responses=SettlementSerializer)
    def get(self, request: Request, **_path: str) -> Response:
        venue = self.venue.code
        calendar = load_calendar(self.exchange)
        traded_at = parameters.required(request.query_params, "traded_at", iso_moment, calendar.zone)
        day = settlement.trade_date(calendar, venue, traded_at)
        settles_on = settlement.settles_on(calendar, venue, day)
        provisional = calendar.is_provisional(day) or calendar.is_provisional(settles_on)
        answer = {"trade_date": day, "settles_on": settles_on, "provisional": provisional}
        return Response(SettlementSerializer(answer).data)
