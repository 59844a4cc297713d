"""Follow-up work, stored as rows and tried again until it is done."""
