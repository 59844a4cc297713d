"""Python imports this at the start of each process that a test runs. It only saves time."""

import atexit
import gc

# Imports and migrations make a great many objects, and the default would search them again and again.
gc.set_threshold(50_000)
# Without this, Python searches all objects once more as it exits.
atexit.register(gc.freeze)
