"""The JSON of status and journal, which the API and the server's fast paths both send."""
