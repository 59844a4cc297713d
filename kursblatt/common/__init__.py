"""Small things that several layers of `kursblatt` need. It imports none of them."""
