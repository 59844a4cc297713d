#!/usr/bin/env python3
"""The `kursblatt` command, run from a checkout."""

from kursblatt.cli import main

if __name__ == "__main__":
    main()
