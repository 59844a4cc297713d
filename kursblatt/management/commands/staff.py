from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.crypto import get_random_string

from journal.actors import OPERATOR
from journal.errors import Refusal
from journal.models import Role
from journal.validation import validate
from kursblatt.desk.logins import unlock
from kursblatt.desk.second_factor import reset_second_factor
from kursblatt.management.base import KursblattCommand, find_exchange


class Command(KursblattCommand):
    help = (
        "Give a login roles at an exchange, and create it if it is new; or let a locked-out person back in."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("login")
        self.add_exchange_argument(parser)
        parser.add_argument(
            "--role", action="append", default=[], choices=Role.Name.values, help="may be repeated"
        )
        parser.add_argument("--unlock", action="store_true", help="lift a lock-out after failed logins")
        parser.add_argument("--reset-second-factor", action="store_true")

    @transaction.atomic
    def run(self, **options: Any) -> None:
        user = User.objects.filter(username=options["login"]).first()
        if user is None:
            if not options["role"]:
                raise Refusal(f"There is no login “{options['login']}”. Name a --role to create it.")
            user = User(username=options["login"])
            password = get_random_string(20)
            user.set_password(password)
            validate(user)
            user.save()
            transaction.on_commit(lambda: self.stdout.write(f"Created {user} with the password {password}"))
        for name in options["role"]:
            exchange = find_exchange(options["exchange"])
            role, is_new = Role.objects.get_or_create(user=user, exchange=exchange, name=name)
            if is_new:
                OPERATOR.log("add-role", role.exchange, str(role))
        if options["unlock"]:
            unlock(user, OPERATOR)
        if options["reset_second_factor"]:
            reset_second_factor(user, OPERATOR)
        self.stdout.write("\n".join(map(str, Role.objects.filter(user=user))))
