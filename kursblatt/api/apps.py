from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "kursblatt.api"
    verbose_name = "API"
