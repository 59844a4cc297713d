"""Announced trading rules as typed parameter sets, and the pure functions that apply them. No Django."""
