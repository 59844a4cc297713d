"""Programs for the test of an upgrade. Each runs as a process, with the code that PYTHONPATH names."""
