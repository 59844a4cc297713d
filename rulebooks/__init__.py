"""Rulebooks with their amendments and redlines; announced trading rules and the functions that apply them."""
