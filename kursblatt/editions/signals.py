from django.dispatch import Signal

#: Sent with `edition`, once, inside the transaction that stores its HTML and PDF.
edition_rendered = Signal()
