"""`kursblatt migrate`, killed once it has run a statement that holds the given words."""

import os
import signal
import sys

import common  # noqa: F401
from django.core.management import call_command
from django.db import connection


def run_and_die(execute, statement, *more):
    result = execute(statement, *more)
    if sys.argv[1] in statement:
        os.kill(os.getpid(), signal.SIGKILL)
    return result


with connection.execute_wrapper(run_and_die):
    call_command("migrate")
