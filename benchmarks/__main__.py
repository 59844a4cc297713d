"""Run the named benchmarks, or all, each in a process of its own. Exit status 1 if a target is missed."""

import subprocess
import sys

NAMES = ("redline", "usage", "imports", "pdf", "engine", "scale", "soak")

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"Unknown: {', '.join(unknown)}. There are: {', '.join(NAMES)}.")
missed = []
for name in sys.argv[1:] or NAMES:
    print(f"\n== {name}", flush=True)
    if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False).returncode:
        missed.append(name)
sys.exit(f"\nFailed or short of a target: {', '.join(missed)}" if missed else 0)
