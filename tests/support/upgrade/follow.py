"""A gate that prints the status of each ISIN it reads, once it has caught up with the sequence beside it."""

import os
import sys
import time
from pathlib import Path

from kursblatt import engine

assert Path(engine.__file__).is_relative_to(os.environ["PYTHONPATH"].split(os.pathsep)[0]), engine.__file__

with engine.Gate.connect(sys.argv[1], "xdus", "xontro", max_age=10) as gate:
    for line in sys.stdin:
        sequence, *isins = line.split()
        deadline = time.monotonic() + 30
        while not (gate.is_current and gate.sequence >= int(sequence)) and time.monotonic() < deadline:
            time.sleep(0.05)
        sys.stdout.write(" ".join(gate.status(isin).status for isin in isins) + "\n")
        sys.stdout.flush()
