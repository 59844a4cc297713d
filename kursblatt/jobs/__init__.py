"""Follow-up work, stored as rows and swept until it is done."""
