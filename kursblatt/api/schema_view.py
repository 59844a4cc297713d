"""Serves the OpenAPI schema."""

from typing import Any

from django.utils import translation
from drf_spectacular.views import SpectacularAPIView


class SchemaView(SpectacularAPIView):
    """In English, whatever language the browser asks for; `?format=json` gives JSON instead of YAML."""

    def dispatch(self, *args: Any, **kwargs: Any) -> Any:
        with translation.override("en"):
            return super().dispatch(*args, **kwargs)
