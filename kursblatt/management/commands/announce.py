import json
import sys
import unicodedata
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from journal.actors import OPERATOR
from journal.errors import Refusal
from kursblatt.imports.charsets import LineRefusal, decode
from kursblatt.imports.file_types import read_file
from kursblatt.intake.announce import announce
from kursblatt.management.base import KursblattCommand, day_argument, find_exchange


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Python would keep the last of two values without a word."""
    names = [name for name, _value in pairs]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise Refusal(f"The field “{twice}” stands twice in one entry.")
    return dict(pairs)


def _printable(text: str) -> str:
    """A terminal would obey the control characters in a name."""
    return "".join(" " if unicodedata.category(letter) == "Cc" else letter for letter in text)


class Command(KursblattCommand):
    help = "Take an entry or a list of them, in the JSON of POST announcements. All or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="- is standard input")
        self.add_exchange_argument(parser)
        parser.add_argument(
            "--date", type=day_argument, help="the announcement day; default: the next open edition"
        )
        parser.add_argument(
            "--release", action="store_true", help="release at once, without approval at the desk"
        )
        parser.add_argument("--json", action="store_true", help="print the results as JSON")

    def run(self, **options: Any) -> None:
        exchange = find_exchange(options["exchange"])
        body = self._read(options["file"])
        results = announce(exchange, body, OPERATOR, options["date"], options["release"])
        if options["json"]:
            self.stdout.write(json.dumps({"results": results}))
        else:
            self._print(results)
        if rejected := sum(result["state"] == "rejected" for result in results):
            raise Refusal(
                f"{rejected} entry(ies) could not be released. They are rejected drafts at the desk."
            )

    def _read(self, path: Path) -> Any:
        content = sys.stdin.buffer.read() if str(path) == "-" else read_file(path)
        try:
            text = decode(content)
        except LineRefusal:
            raise
        except Refusal as refusal:
            # The cause would advise naming the encoding, for which this command has no option.
            raise Refusal("The file is not readable text. Save it as UTF-8.") from refusal
        try:
            return json.loads(text, object_pairs_hook=_without_repeats)
        except json.JSONDecodeError as error:
            raise Refusal(
                f"line {error.lineno}, column {error.colno}: this is not JSON ({error.msg})."
            ) from error
        except (RecursionError, ValueError) as error:
            raise Refusal("The JSON is nested too deeply, or holds a number that is too long.") from error

    def _print(self, results: list[dict[str, Any]]) -> None:
        for result in results:
            summary = _printable(result["summary"])
            if result["sequence"]:
                self.stdout.write(f"Released as {result['sequence']}: {summary}")
            else:
                state = "awaits approval" if result["state"] == "submitted" else "was not released"
                self.stdout.write(f"Draft {result['draft']} {state}: {summary}")
            for warning in result["warnings"]:
                self.stderr.write(f"warning: {_printable(warning)}", style_func=str)
