"""A status route as Django REST framework's tutorial would write it. It knows nothing of hours."""

from django.urls import path
from django.utils import timezone
from rest_framework import generics, serializers

from instruments.models import StatusPeriod
from kursblatt import urls


class PeriodSerializer(serializers.ModelSerializer):
    class Meta:
        model = StatusPeriod
        fields = ["isin", "status", "since", "until", "reason", "sequence"]


class PlainStatus(generics.RetrieveAPIView):
    serializer_class = PeriodSerializer
    lookup_field = "isin"

    def get_queryset(self):
        return StatusPeriod.objects.known().covering(timezone.now()).filter(venue=1)


urlpatterns = [path("api/plain/<isin>", PlainStatus.as_view()), *urls.urlpatterns]
