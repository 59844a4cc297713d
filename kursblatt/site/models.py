from kursblatt.setup.appearance import Appearance, check_colour

__all__ = ["Appearance", "check_colour"]
