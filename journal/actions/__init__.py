"""One module per operation. Views, admin classes, commands and tasks only call these."""
