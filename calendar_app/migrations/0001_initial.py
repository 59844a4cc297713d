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
            name="HolidayNotice",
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
                    "year",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1950),
                            django.core.validators.MaxValueValidator(2198),
                        ],
                        verbose_name="year",
                    ),
                ),
            ],
            options={
                "verbose_name": "holiday notice",
                "verbose_name_plural": "holiday notices",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="SettlementCycle",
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
                    "days",
                    models.PositiveSmallIntegerField(
                        validators=[django.core.validators.MaxValueValidator(10)],
                        verbose_name="settlement days after the trade",
                    ),
                ),
            ],
            options={
                "verbose_name": "settlement cycle",
                "verbose_name_plural": "settlement cycles",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="YearEndNotice",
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
                    "year",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1950),
                            django.core.validators.MaxValueValidator(2198),
                        ],
                        verbose_name="year",
                    ),
                ),
            ],
            options={
                "verbose_name": "year-end notice",
                "verbose_name_plural": "year-end notices",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="CalendarDay",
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
                ("day", journal.fields.DayField(verbose_name="day")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("trading", models.BooleanField(default=False, verbose_name="trading takes place")),
                ("settlement", models.BooleanField(default=False, verbose_name="settlement day")),
                (
                    "opens",
                    models.TimeField(
                        blank=True,
                        help_text="Leave empty for the usual hours.",
                        null=True,
                        verbose_name="opens",
                    ),
                ),
                ("closes", models.TimeField(blank=True, null=True, verbose_name="closes")),
            ],
            options={
                "verbose_name": "calendar day",
                "verbose_name_plural": "calendar days",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("closes", None), ("opens", None)),
                            models.Q(
                                ("closes__isnull", False),
                                ("opens__isnull", False),
                                ("opens__lt", models.F("closes")),
                                ("trading", True),
                            ),
                            _connector="OR",
                        ),
                        name="day_hours_complete",
                        violation_error_message="Hours need a day with trading, an opening and a later close.",
                    )
                ],
            },
            bases=("journal.announcement", models.Model),
        ),
        migrations.CreateModel(
            name="Closure",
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
                ("reason", models.CharField(max_length=350, verbose_name="reason")),
                (
                    "starts_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the moment of release.",
                        null=True,
                        verbose_name="closed from",
                    ),
                ),
                (
                    "ends_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the end of that day.",
                        null=True,
                        verbose_name="closed until",
                    ),
                ),
            ],
            options={
                "verbose_name": "unplanned closure",
                "verbose_name_plural": "unplanned closures",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("starts_at__lt", models.F("ends_at"))),
                        name="closure_begins_before_end",
                        violation_error_message="The closure must end after it begins.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="CutOff",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("venues", journal.fields.CodesField(blank=True, default=list, verbose_name="venues")),
                ("activity", models.CharField(max_length=200, verbose_name="activity")),
                ("until", models.TimeField(verbose_name="cut-off time")),
                (
                    "announcement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="journal.announcement",
                    ),
                ),
            ],
            options={
                "verbose_name": "back-office cut-off time",
                "verbose_name_plural": "back-office cut-off times",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Holiday",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", journal.fields.DayField(verbose_name="day")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("trading", models.BooleanField(default=False, verbose_name="trading takes place")),
                ("settlement", models.BooleanField(default=False, verbose_name="settlement day")),
                (
                    "announcement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="journal.announcement",
                    ),
                ),
            ],
            options={
                "verbose_name": "holiday",
                "verbose_name_plural": "holidays",
                "ordering": ["pk"],
                "abstract": False,
            },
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
        migrations.CreateModel(
            name="ShortHours",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("venues", journal.fields.CodesField(default=list, verbose_name="venues")),
                ("opens", models.TimeField(verbose_name="opens")),
                ("closes", models.TimeField(verbose_name="closes")),
                (
                    "announcement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="journal.announcement",
                    ),
                ),
            ],
            options={
                "verbose_name": "hours on the last trading day",
                "verbose_name_plural": "hours on the last trading day",
                "ordering": ["pk"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("opens__lt", models.F("closes"))),
                        name="short_hours_open_before_close",
                        violation_error_message="Trading must open before it closes.",
                    )
                ],
            },
        ),
    ]
