"""What `migrate` does to a journal of release 0.1.0, once its tables are migrated."""
