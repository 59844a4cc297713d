"""The daily bulletin: closed into frozen JSON, then rendered as HTML and PDF from that alone."""
