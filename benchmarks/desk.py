"""A member of staff at the desk of a running server, over HTTP."""

import base64
import re
import urllib.parse
import urllib.request
from html.parser import HTMLParser

from django_otp.oath import totp


class _PresetFields(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.values = {}
        # The review page has megabytes, and parsing them here would take a core from the server.
        self.feed("".join(re.findall(r"<input [^>]*>", page)))

    def handle_starttag(self, _tag, attributes):
        field = dict(attributes)
        if field.get("type") in ("hidden", "text") and field.get("name") and field.get("value"):
            self.values[field["name"]] = field["value"]


class Desk:
    """Makes a login with this role, and logs in with the password and a second factor."""

    def __init__(self, made, role):
        self.made = made
        self.opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )
        password = re.search(r"password (\w+)", made.run("staff", role, "--role", role).stdout)[1]
        self.open("/admin/")
        self.submit(username=role, password=password)
        key = re.search(r"(?:[A-Z2-7]{4} ){7}[A-Z2-7]{4}", self.page)[0]
        self.submit(code=f"{totp(base64.b32decode(key.replace(' ', ''))):06}")
        self.open("/admin/")
        assert self.path == "/admin/", self.path

    def open(self, path, body=None):
        with self.opener.open(self.made.url + path, body, timeout=600) as answer:
            self.path = answer.url.removeprefix(self.made.url)
            self.page = answer.read().decode()

    def submit(self, **fields):
        """Send the open page's form, with these fields filled in."""
        values = _PresetFields(self.page).values | fields
        self.open(self.path, urllib.parse.urlencode(values).encode())
