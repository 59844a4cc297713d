"""A trading status in the reader's language."""

from typing import Any

from django import template
from django.utils.translation import gettext_lazy as _

from instruments import eu_form, timeline

register = template.Library()

_NAMES = {
    timeline.NOT_LISTED: _("not listed"),
    timeline.ACTIVE: _("listed"),
    timeline.SUSPENDED: _("suspended"),
    timeline.DELISTED: _("delisted"),
    eu_form.SUSPENSION: _("Suspension"),
    eu_form.LIFTING: _("Lifting"),
    eu_form.REMOVAL: _("Removal"),
}


@register.filter
def status_name(status: str) -> Any:
    """Also names the actions of the EU's form."""
    return _NAMES[status]
