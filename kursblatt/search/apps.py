from django.apps import AppConfig
from django.db.models.signals import post_migrate


class SearchConfig(AppConfig):
    name = "kursblatt.search"

    def ready(self) -> None:
        from kursblatt.search import indexes

        post_migrate.connect(indexes.after_migrate, sender=self)
