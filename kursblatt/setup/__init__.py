"""Adding an exchange from a preset or a TOML file."""
