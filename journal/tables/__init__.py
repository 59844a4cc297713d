"""What a kind of announcement needs in order to declare its table."""
