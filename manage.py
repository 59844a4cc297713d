#!/usr/bin/env python3
"""The `kursblatt` command, run from a checkout."""

from kursblatt.__main__ import main

if __name__ == "__main__":
    main()
