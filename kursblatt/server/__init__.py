"""The ASGI application. Streams and status look-ups stay on the event loop; all else is Django, in threads."""
