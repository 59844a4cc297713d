"""What happens to a login goes into the audit trail of each exchange where it has a role."""

from typing import Any

from axes.utils import reset
from django.contrib.auth.models import User

from journal.actors import Actor
from journal.models import Exchange


def log_about(user: Any, actor: Actor, action: str, detail: str = "") -> None:
    """Log the action at each of the user's exchanges, or without an exchange if there is none."""
    exchanges = Exchange.objects.all()
    if not user.is_superuser:
        exchanges = exchanges.filter(role__user=user).distinct()
    for exchange in exchanges or [None]:
        actor.log(action, exchange, f"{user} {detail}".strip())


def note_login(request: Any, user: Any, **_signal: Any) -> None:
    log_about(user, Actor(user.get_username()), "login", request.META.get("REMOTE_ADDR", ""))


def note_failure(credentials: dict[str, Any], request: Any = None, **_signal: Any) -> None:
    """Log it only if the login exists, since an unknown name may be a password typed in the wrong box."""
    if request:
        for user in User.objects.filter(username=credentials.get("username")):
            log_about(user, Actor(user.username), "login-failed", request.META.get("REMOTE_ADDR", ""))


def unlock(user: Any, actor: Actor) -> None:
    reset(username=user.get_username())
    log_about(user, actor, "unlock")
