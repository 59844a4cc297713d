"""Keep the instruments' master rows in step with what is released."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from calendar_app import calendar
from instruments import timeline
from instruments.effects import COUPON, MASTER_DATA, MASTER_FACTS, MENTION
from instruments.models import Instrument, Issuer
from journal.batches import batches
from journal.errors import Caution
from journal.models import Effect, Exchange
from journal.projections import Change, Projection, register
from journal.securities import wkn_in

NAMING = (*timeline.EFFECT_TYPES, MENTION, COUPON, MASTER_DATA)


def _issuer(exchange: Exchange, name: str) -> Issuer:
    return Issuer.objects.get_or_create(exchange=exchange, name=name)[0]


@register
class KnownInstruments(Projection):
    """Every released ISIN gets its master row."""

    position = 20

    def apply(self, change: Change) -> Iterator[Caution]:
        exchange, content = change.exchange, change.record.data["content"]
        named = {effect.key: effect.data["name"] for effect in change.added if effect.type in NAMING}
        rows = [
            Instrument(exchange=exchange, isin=isin, name=name, wkn=wkn_in(isin))
            for isin, name in named.items()
        ]
        Instrument.objects.bulk_create(rows, ignore_conflicts=True, batch_size=500)
        if content.get("isin") in named:
            unfiled = exchange.instruments.filter(isin=content["isin"], issuer=None)
            # Other tables often shorten the name, so a listing's counts.
            if change.record.kind == "listings":
                unfiled.update(name=content["name"])
            if content.get("issuer"):
                unfiled.update(issuer=_issuer(exchange, content["issuer"]))
        retired = [effect for effect in change.retired if effect.type == MASTER_DATA]
        for isins in batches({effect.key for effect in change.touching(MASTER_DATA)}):
            self._restate(exchange, isins, retired)
        scopes = (e.data["scope"] for e in change.added if e.type in (calendar.HOURS, calendar.DAY))
        if any(scope and calendar.scope_type(scope) == "asset_class" for scope in scopes) and (
            count := exchange.instruments.filter(asset_class="").count()
        ):
            message = _(
                "%(count)s instrument(s) have no asset class. They trade only while every class is open."
            )
            yield Caution(message % {"count": count})

    def _restate(self, exchange: Exchange, isins: list[str], retired: list[Effect]) -> None:
        """Forget what a replaced list said, then lay the standing lists over the rows, oldest first."""
        rows = {row.isin: row for row in exchange.instruments.filter(isin__in=isins)}
        for effect in (effect for effect in retired if effect.key in rows):
            for name in effect.data.keys() - {"name"}:
                setattr(rows[effect.key], name, {"issuer": None, "wkn": wkn_in(effect.key)}.get(name, ""))
        for effect in exchange.effects.filter(type=MASTER_DATA, key__in=isins).standing():
            for name, value in effect.data.items():
                setattr(rows[effect.key], name, _issuer(exchange, value) if name == "issuer" else value)
        for row in rows.values():
            row.pk = None
        Instrument.objects.bulk_create(
            rows.values(),
            update_conflicts=True,
            unique_fields=["exchange", "isin"],
            update_fields=MASTER_FACTS,
        )
