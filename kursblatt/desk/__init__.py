"""The staff desk: the Django admin, with pages of our own."""
