"""The least that an ASGI application can do: one fixed answer, of about the size of a status."""

BODY = b'{"padding":"%s"}' % (b"x" * 250)
HEADERS = [(b"content-type", b"application/json"), (b"content-length", b"%d" % len(BODY))]


async def application(scope, receive, send):
    await send({"type": "http.response.start", "status": 200, "headers": HEADERS})
    await send({"type": "http.response.body", "body": BODY})
