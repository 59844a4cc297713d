import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("journal", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Edition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(verbose_name="date")),
                ("number", models.PositiveSmallIntegerField(verbose_name="number")),
                ("closed_at", models.DateTimeField(verbose_name="closed at")),
                ("entry_count", models.PositiveIntegerField(verbose_name="entries")),
                ("document", models.TextField()),
                ("document_hash", models.CharField(max_length=64)),
                (
                    "exchange",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="editions",
                        to="journal.exchange",
                        verbose_name="exchange",
                    ),
                ),
            ],
            options={
                "verbose_name": "edition",
                "verbose_name_plural": "editions",
                "ordering": ["-date"],
            },
        ),
        migrations.CreateModel(
            name="Printout",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text_hash", models.CharField(blank=True, max_length=64)),
                ("rendered_at", models.DateTimeField()),
                ("pdf_hash", models.CharField(db_index=True, max_length=64)),
                ("pdf", models.BinaryField()),
                (
                    "record",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="journal.record"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Rendition",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("rendered_at", models.DateTimeField()),
                ("html_hash", models.CharField(max_length=64)),
                ("pdf_hash", models.CharField(db_index=True, max_length=64)),
                ("html", models.TextField()),
                ("pdf", models.BinaryField()),
                (
                    "edition",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rendition",
                        to="editions.edition",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddConstraint(
            model_name="edition",
            constraint=models.UniqueConstraint(fields=("exchange", "date"), name="one_edition_per_day"),
        ),
        migrations.AddConstraint(
            model_name="printout",
            constraint=models.UniqueConstraint(fields=("record", "text_hash"), name="one_printout"),
        ),
    ]
