"""Speed and memory, as ratios from one run. All load goes to loopback and is bounded in count and time."""
