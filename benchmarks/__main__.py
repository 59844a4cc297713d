"""Run the named benchmarks, or all, each in a process of its own. Exit status 1 if a target is missed."""

import subprocess
import sys

NAMES = (
    "redline",
    "usage",
    "imports",
    "pdf",
    "engine",
    "halts",
    "daily_tables",
    "gate",
    "history",
    "scale",
    "soak",
)
#: Passed on to the benchmarks that run on both databases.
OPTIONS = ("postgresql", "sqlite", "quick")
TAKE_OPTIONS = ("engine", "halts", "daily_tables", "gate", "history")

if unknown := set(sys.argv[1:]) - {*NAMES, *OPTIONS}:
    sys.exit(f"Unknown: {', '.join(unknown)}. There are: {', '.join(NAMES + OPTIONS)}.")
names = [word for word in sys.argv[1:] if word in NAMES]
options = [word for word in sys.argv[1:] if word in OPTIONS]
if options and (others := set(names) - set(TAKE_OPTIONS)):
    sys.exit(f"Only {', '.join(TAKE_OPTIONS)} take options, not {', '.join(others)}.")
missed = []
for name in names or (TAKE_OPTIONS if options else NAMES):
    print(f"\n== {name}", flush=True)
    if subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *options], check=False).returncode:
        missed.append(name)
sys.exit(f"\nFailed or short of a target: {', '.join(missed)}" if missed else 0)
