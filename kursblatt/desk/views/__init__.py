"""The desk's own pages. They show and confirm; the acting is done by the operations they call."""
