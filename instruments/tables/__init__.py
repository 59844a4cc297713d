"""The tables that announcements about instruments are imported from."""
