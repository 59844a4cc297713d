"""Keep the instruments' master rows in step with what is released."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from calendar_app import calendar
from instruments import timeline
from instruments.effects import COUPON, MASTER_DATA, MASTER_FACTS, MENTION
from instruments.models import Instrument, Issuer
from instruments.models.master import with_issuer
from instruments.names import are_alike
from journal.batches import batches
from journal.bulk import insert_rows
from journal.errors import Caution
from journal.models import Exchange
from journal.projections import Change, Projection, register
from journal.securities import wkn_in

NAMING = (*timeline.EFFECT_TYPES, MENTION, COUPON, MASTER_DATA)

#: By ISIN, the values that a release gives to some of `MASTER_FACTS`. The issuer is a name.
Stated = dict[str, dict[str, Any]]

_BLANK: dict[str, Any] = dict.fromkeys(MASTER_FACTS, "") | {"issuer": None}


def _issuer_ids(exchange: Exchange, names: set[str]) -> dict[str, int]:
    if not names:
        return {}
    known = Issuer.objects.filter(exchange=exchange, name__in=names).values_list("name", "pk")
    if new := names - dict(known).keys():
        Issuer.objects.bulk_create(
            [Issuer(exchange=exchange, name=name) for name in new], ignore_conflicts=True
        )
    return dict(known.all() if new else known)


@register
class KnownInstruments(Projection):
    """Every released ISIN gets its master row."""

    position = 20

    def apply(self, change: Change) -> Iterator[Caution]:
        exchange, content = change.exchange, change.record.data["content"]
        named = {effect.key: effect.data["name"] for effect in change.added if effect.type in NAMING}
        stated = self._stated(change)
        isin, is_other, known_name = content.get("isin"), False, ""
        for isins in batches(named | stated, 1000):
            known_name = self._store(exchange, isins, named, stated).get(isin, {}).get("name", known_name)
        if not are_alike(content.get("name", ""), known_name) and (
            caution := self._strange_name(exchange, content)
        ):
            yield caution
            # The ISIN may be mistyped, and what others have said of it must outlast this entry.
            is_other = exchange.effects.filter(key=isin).exclude(record=change.record).standing().exists()
        if isin in named and not is_other:
            unfiled = exchange.instruments.filter(isin=isin, issuer=None)
            # Other tables often shorten the name, so a listing's counts.
            if change.record.kind == "listings":
                unfiled.update(name=content["name"])
            if issuer := content.get("issuer"):
                unfiled.update(issuer=_issuer_ids(exchange, {issuer})[issuer])
        scopes = (e.data["scope"] for e in change.added if e.type in (calendar.HOURS, calendar.DAY))
        if any(scope and calendar.scope_type(scope) == "asset_class" for scope in scopes) and (
            count := exchange.instruments.filter(asset_class="").count()
        ):
            message = _(
                "%(count)s instrument(s) have no asset class. They trade only while every class is open."
            )
            yield Caution(message % {"count": count})

    def _strange_name(self, exchange: Exchange, content: dict[str, Any]) -> Caution | None:
        """Names that differ may still agree once their issuers stand before them."""
        known = exchange.instruments.select_related("issuer").get(isin=content["isin"])
        name = with_issuer(content.get("name", ""), content.get("issuer", ""))
        if are_alike(name, known.full_name):
            return None
        message = _("%(isin)s is known as “%(known)s”, not as “%(name)s”. Check the ISIN.")
        return Caution(message % {"isin": known.isin, "known": known.full_name, "name": name})

    def _stated(self, change: Change) -> Stated:
        """What a replaced list said is forgotten, and the standing lists are laid over it, oldest first."""
        stated: Stated = {}
        for effect in (effect for effect in change.retired if effect.type == MASTER_DATA):
            blank = _BLANK | {"wkn": wkn_in(effect.key)}
            stated.setdefault(effect.key, {}).update(
                {name: blank[name] for name in effect.data if name != "name"}
            )
        for effect in change.added:
            if effect.type == MASTER_DATA:
                stated.setdefault(effect.key, {}).update(effect.data)
        for isins in batches(list(stated) if change.retired else ()):
            for effect in change.exchange.effects.filter(type=MASTER_DATA, key__in=isins).standing():
                stated[effect.key].update(effect.data)
        return stated

    def _store(self, exchange: Exchange, isins: list[str], named: dict[str, str], stated: Stated) -> Stated:
        """Returns the rows that were there before."""
        stored = {
            row["isin"]: row
            for row in exchange.instruments.filter(isin__among=isins).values("isin", *MASTER_FACTS)
        }
        issuers = _issuer_ids(
            exchange, {name for isin in isins if (name := stated.get(isin, _BLANK).get("issuer"))}
        )
        new, changed = [], []
        for isin in isins:
            facts = stated.get(isin, {})
            if facts.get("issuer"):
                facts = facts | {"issuer": issuers[facts["issuer"]]}
            if isin not in stored:
                new.append(
                    (
                        exchange.pk,
                        isin,
                        *(_BLANK | {"name": named[isin], "wkn": wkn_in(isin)} | facts).values(),
                    )
                )
            elif (row := stored[isin] | facts) != stored[isin]:
                changed.append(Instrument(exchange=exchange, issuer_id=row.pop("issuer"), **row))
        insert_rows(Instrument, ("exchange", "isin", *MASTER_FACTS), new)
        Instrument.objects.bulk_create(
            changed, update_conflicts=True, unique_fields=["exchange", "isin"], update_fields=MASTER_FACTS
        )
        return stored
