import json
from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def cut_off_closed_days(apps: Any, _editor: Any) -> None:
    for edition in apps.get_model("editions", "Edition").objects.order_by("pk").iterator(chunk_size=10):
        apps.get_model("editions", "Cutoff").objects.create(
            exchange_id=edition.exchange_id,
            date=edition.date,
            sequence=json.loads(edition.document)["journal_sequence"],
            closed_at=edition.closed_at,
        )


class Migration(migrations.Migration):
    dependencies = [
        ("editions", "0001_initial"),
        ("journal", "0002_batches"),
    ]

    operations = [
        migrations.CreateModel(
            name="Cutoff",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                ("sequence", models.PositiveBigIntegerField()),
                ("closed_at", models.DateTimeField()),
                (
                    "exchange",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cutoffs",
                        to="journal.exchange",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("exchange", "date"), name="one_cutoff_per_day")
                ],
            },
        ),
        migrations.RunPython(cut_off_closed_days),
    ]
