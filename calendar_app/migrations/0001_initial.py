import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import journal.fields
import journal.securities


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("journal", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="EveningRule",
            fields=[
                (
                    "announcement_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="journal.announcement",
                    ),
                ),
                (
                    "category",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Leave empty for the usual one of this kind.",
                        null=True,
                        verbose_name="category",
                    ),
                ),
                (
                    "series",
                    models.CharField(
                        default="F",
                        max_length=1,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]\\Z", "The series is one capital letter."
                            )
                        ],
                        verbose_name="series letter",
                    ),
                ),
                ("legal_basis", models.CharField(blank=True, max_length=300, verbose_name="legal basis")),
                ("place", models.CharField(blank=True, max_length=60, verbose_name="place")),
                ("signed_on", journal.fields.DayField(blank=True, null=True, verbose_name="signed on")),
                ("signatory", models.CharField(blank=True, max_length=200, verbose_name="signatory")),
                (
                    "valid_from",
                    journal.fields.DayField(
                        blank=True,
                        help_text="The first day it applies.",
                        null=True,
                        verbose_name="valid from",
                    ),
                ),
                (
                    "suspensions_from",
                    models.TimeField(blank=True, null=True, verbose_name="evening suspensions begin at"),
                ),
                (
                    "next_day_from",
                    models.TimeField(
                        blank=True, null=True, verbose_name="trades count for the next day after"
                    ),
                ),
            ],
            options={
                "verbose_name": "evening rule",
                "verbose_name_plural": "evening rules",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="TradingHours",
            fields=[
                (
                    "announcement_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="journal.announcement",
                    ),
                ),
                (
                    "category",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Leave empty for the usual one of this kind.",
                        null=True,
                        verbose_name="category",
                    ),
                ),
                (
                    "series",
                    models.CharField(
                        default="F",
                        max_length=1,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]\\Z", "The series is one capital letter."
                            )
                        ],
                        verbose_name="series letter",
                    ),
                ),
                ("legal_basis", models.CharField(blank=True, max_length=300, verbose_name="legal basis")),
                ("place", models.CharField(blank=True, max_length=60, verbose_name="place")),
                ("signed_on", journal.fields.DayField(blank=True, null=True, verbose_name="signed on")),
                ("signatory", models.CharField(blank=True, max_length=200, verbose_name="signatory")),
                (
                    "asset_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("share", "Aktie"),
                            ("depositary-receipt", "Aktienzertifikat"),
                            ("etf", "ETF"),
                            ("etc", "ETC"),
                            ("etn", "ETN"),
                            ("fund", "Fonds"),
                            ("bond", "Anleihe"),
                            ("participation-certificate", "Genussschein"),
                            ("certificate", "Zertifikat"),
                            ("warrant", "Optionsschein"),
                            ("other", "Sonstige"),
                        ],
                        max_length=30,
                        verbose_name="only this asset class",
                    ),
                ),
                (
                    "segment",
                    models.CharField(
                        blank=True,
                        choices=[("regulated", "Regulierter Markt"), ("freiverkehr", "Freiverkehr")],
                        max_length=20,
                        verbose_name="only this segment",
                    ),
                ),
                (
                    "isin",
                    journal.securities.IsinField(blank=True, max_length=12, verbose_name="only this ISIN"),
                ),
                (
                    "valid_from",
                    journal.fields.DayField(
                        blank=True,
                        help_text="The first day it applies.",
                        null=True,
                        verbose_name="valid from",
                    ),
                ),
                ("opens", models.TimeField(verbose_name="opens")),
                ("closes", models.TimeField(verbose_name="closes")),
                (
                    "valid_until",
                    journal.fields.DayField(
                        blank=True, help_text="Leave empty for no end.", null=True, verbose_name="valid until"
                    ),
                ),
            ],
            options={
                "verbose_name": "trading hours",
                "verbose_name_plural": "trading hours",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("opens__lt", models.F("closes"))),
                        name="hours_open_before_close",
                        violation_error_message="Trading must open before it closes.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("valid_until__gte", models.F("valid_from"))),
                        name="hours_begin_before_end",
                        violation_error_message="The last day is before the first.",
                    ),
                ],
            },
            bases=("journal.announcement", models.Model),
        ),
    ]
