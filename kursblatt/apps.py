from django.apps import AppConfig


class KursblattConfig(AppConfig):
    name = "kursblatt"

    def ready(self) -> None:
        import kursblatt.converters  # noqa: F401
