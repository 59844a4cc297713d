import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import journal.fields


class Migration(migrations.Migration):
    dependencies = [
        ("journal", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="announcement",
            name="confirmed_warnings",
            field=journal.fields.CodesField(blank=True, default=list, editable=False),
        ),
        migrations.AlterField(
            model_name="announcement",
            name="stage",
            field=models.CharField(
                choices=[
                    ("draft", "Draft"),
                    ("submitted", "Awaiting approval"),
                    ("rejected", "Rejected"),
                    ("scheduled", "Approved for a set time"),
                    ("releasing", "Being released"),
                    ("released", "Released"),
                ],
                default="draft",
                editable=False,
                max_length=10,
                verbose_name="state",
            ),
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=40)),
                ("actor", models.CharField(max_length=200)),
                ("language", models.CharField(max_length=10)),
                ("is_accepted", models.BooleanField(default=False)),
                ("is_releasing", models.BooleanField()),
                ("part_count", models.PositiveIntegerField()),
                ("touched_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "exchange",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="batches",
                        to="journal.exchange",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="BatchPart",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("steps", models.TextField()),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="parts", to="journal.batch"
                    ),
                ),
            ],
        ),
    ]
