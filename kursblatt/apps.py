from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate, pre_migrate


class KursblattConfig(AppConfig):
    name = "kursblatt"

    def ready(self) -> None:
        import kursblatt.common.converters  # noqa: F401
        from kursblatt import views_sql

        # The signals are sent once for each app that has models; this one has none.
        journal = apps.get_app_config("journal")
        pre_migrate.connect(views_sql.before_migrate, sender=journal)
        post_migrate.connect(views_sql.after_migrate, sender=journal)
