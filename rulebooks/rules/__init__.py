"""Announced trading rules as typed parameter sets, and the pure functions that apply them. No Django.

Each module names its public interface in `__all__`.
"""
