"""The one kind that the journal itself declares."""

from django.utils.translation import gettext as _

from journal.errors import Refusal
from journal.models import Withdrawal
from journal.registry import Kind, register
from journal.sections import CORRECTIONS


@register
class Withdrawals(Kind[Withdrawal]):
    slug = "withdrawals"
    model = Withdrawal
    section = CORRECTIONS

    def check(self, entry: Withdrawal) -> None:
        if entry.replaces is None:
            raise Refusal(_("A withdrawal must name the announcement it withdraws."))

    def summary(self, entry: Withdrawal) -> str:
        assert entry.replaces is not None
        return f"Zurückgenommen: {entry.replaces.summary}"
