from decimal import Decimal
from typing import Any

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import instruments.models.bonds
import instruments.models.master
import journal.fields


def mark_exchanges(apps: Any, _editor: Any) -> None:
    """`kursblatt migrate` then does what needs the present code: see `kursblatt.upgrade`."""
    for exchange in apps.get_model("journal", "Exchange").objects.all():
        apps.get_model("instruments", "PendingUpgrade").objects.create(exchange=exchange)


class Migration(migrations.Migration):
    dependencies = [
        ("instruments", "0002_terms_update"),
        ("journal", "0002_batches"),
    ]

    operations = [
        migrations.CreateModel(
            name="IssuerLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=350, verbose_name="name")),
                ("seat", models.CharField(blank=True, max_length=100, verbose_name="seat")),
                (
                    "lei",
                    models.CharField(
                        blank=True,
                        max_length=20,
                        validators=[instruments.models.master.check_lei],
                        verbose_name="LEI",
                    ),
                ),
            ],
            options={
                "verbose_name": "issuer",
                "verbose_name_plural": "issuers",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="PendingUpgrade",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TermsLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        default="EUR",
                        max_length=3,
                        validators=[django.core.validators.RegexValidator("\\A[A-Z]{3}\\Z")],
                        verbose_name="currency",
                    ),
                ),
                (
                    "issue_amount",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="issue amount",
                    ),
                ),
                (
                    "coupon",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        help_text="Leave empty for “variabel”.",
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="coupon in percent",
                    ),
                ),
                ("series", models.CharField(blank=True, max_length=40, verbose_name="series")),
                (
                    "coupon_dates",
                    models.CharField(
                        blank=True,
                        help_text="17.05. gjz.; 15. M/J/S/D",
                        max_length=20,
                        validators=[instruments.models.bonds.check_coupon_dates],
                        verbose_name="coupon dates",
                    ),
                ),
                (
                    "matures_on",
                    journal.fields.DayField(
                        blank=True, db_index=True, null=True, verbose_name="maturity date"
                    ),
                ),
                (
                    "smallest_unit",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="smallest unit",
                    ),
                ),
                (
                    "reference_rate",
                    models.CharField(
                        blank=True, help_text="3-Monats-EURIBOR", max_length=60, verbose_name="reference rate"
                    ),
                ),
                (
                    "spread",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="spread in percentage points",
                    ),
                ),
                (
                    "first_period_from",
                    journal.fields.DayField(blank=True, null=True, verbose_name="short first coupon from"),
                ),
                (
                    "first_period_until",
                    journal.fields.DayField(
                        blank=True, null=True, verbose_name="short first coupon until, inclusive"
                    ),
                ),
                (
                    "first_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        max_digits=12,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="rate of the first coupon",
                    ),
                ),
                (
                    "call_rights",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("none", "unkündbar für Schuldner und Gläubiger"),
                            ("issuer", "Kündigungsrecht des Schuldners"),
                            ("holder", "Kündigungsrecht des Gläubigers"),
                            ("both", "Kündigungsrecht des Schuldners und des Gläubigers"),
                        ],
                        max_length=10,
                        verbose_name="call rights",
                    ),
                ),
                (
                    "custody",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("global-note", "Globalurkunde in Girosammelverwahrung, keine effektiven Stücke"),
                            ("register", "Sammelschuldbuchforderung (Wertrecht), keine effektiven Stücke"),
                            ("certificates", "effektive Stücke"),
                        ],
                        max_length=20,
                        verbose_name="form of custody",
                    ),
                ),
                (
                    "pricing",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("single", "zum Einheitspreis"),
                            ("continuous", "fortlaufend"),
                            ("both", "zum Einheitspreis und fortlaufend"),
                        ],
                        max_length=10,
                        verbose_name="pricing",
                    ),
                ),
                ("remark", models.TextField(blank=True, max_length=2000, verbose_name="further terms")),
            ],
            options={
                "verbose_name": "bond terms",
                "verbose_name_plural": "bond terms",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Upgrade",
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
                ("note", models.TextField(verbose_name="text")),
                ("statements", models.JSONField(default=list, editable=False)),
            ],
            options={
                "verbose_name": "record of an upgrade",
                "verbose_name_plural": "records of an upgrade",
            },
            bases=("journal.announcement",),
        ),
        migrations.RemoveConstraint(
            model_name="bondterms",
            name="first_coupon_complete",
        ),
        migrations.RemoveConstraint(
            model_name="bondterms",
            name="formula_only_when_floating",
        ),
        migrations.AddField(
            model_name="allocationline",
            name="printed_broker",
            field=models.JSONField(blank=True, default=dict, editable=False),
        ),
        migrations.AddField(
            model_name="buyback",
            name="issuer",
            field=models.CharField(
                blank=True, help_text="Leave empty for the known name.", max_length=350, verbose_name="issuer"
            ),
        ),
        migrations.AddField(
            model_name="delisting",
            name="issuer",
            field=models.CharField(
                blank=True, help_text="Leave empty for the known name.", max_length=350, verbose_name="issuer"
            ),
        ),
        migrations.AddField(
            model_name="delistingonapplication",
            name="issuer",
            field=models.CharField(
                blank=True, help_text="Leave empty for the known name.", max_length=350, verbose_name="issuer"
            ),
        ),
        migrations.AddField(
            model_name="earlycall",
            name="issuer",
            field=models.CharField(
                blank=True, help_text="Leave empty for the known name.", max_length=350, verbose_name="issuer"
            ),
        ),
        migrations.AddField(
            model_name="eveningsuspension",
            name="issuer",
            field=models.CharField(
                blank=True, help_text="Leave empty for the known name.", max_length=350, verbose_name="issuer"
            ),
        ),
        migrations.AddField(
            model_name="instrument",
            name="known_from",
            field=models.PositiveBigIntegerField(default=0, verbose_name="as of record"),
        ),
        migrations.AddField(
            model_name="issuer",
            name="known_from",
            field=models.PositiveBigIntegerField(default=0, verbose_name="as of record"),
        ),
        migrations.AddField(
            model_name="listing",
            name="asset_class",
            field=models.CharField(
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
                verbose_name="asset class",
            ),
        ),
        migrations.AddField(
            model_name="listing",
            name="home_market",
            field=models.CharField(
                blank=True,
                max_length=2,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A[A-Z]{2}\\Z", "Give the country's two-letter code."
                    )
                ],
                verbose_name="home market",
            ),
        ),
        migrations.AddField(
            model_name="listing",
            name="issuer",
            field=models.CharField(
                blank=True, help_text="Leave empty for the known name.", max_length=350, verbose_name="issuer"
            ),
        ),
        migrations.AddField(
            model_name="listing",
            name="lei",
            field=models.CharField(
                blank=True,
                max_length=20,
                validators=[instruments.models.master.check_lei],
                verbose_name="LEI of the issuer",
            ),
        ),
        migrations.AddField(
            model_name="listing",
            name="quotation",
            field=models.CharField(
                blank=True,
                choices=[("piece", "Stück"), ("percent", "Prozent")],
                max_length=10,
                verbose_name="quoted per",
            ),
        ),
        migrations.AddField(
            model_name="listing",
            name="symbol",
            field=models.CharField(blank=True, max_length=12, verbose_name="symbol"),
        ),
        migrations.AddField(
            model_name="listing",
            name="wkn",
            field=models.CharField(
                blank=True,
                max_length=6,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A[A-Z0-9]{6}\\Z", "A WKN has six capital letters or digits."
                    )
                ],
                verbose_name="WKN",
            ),
        ),
        migrations.AddField(
            model_name="newissue",
            name="asset_class",
            field=models.CharField(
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
                verbose_name="asset class",
            ),
        ),
        migrations.AddField(
            model_name="newissue",
            name="home_market",
            field=models.CharField(
                blank=True,
                max_length=2,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A[A-Z]{2}\\Z", "Give the country's two-letter code."
                    )
                ],
                verbose_name="home market",
            ),
        ),
        migrations.AddField(
            model_name="newissue",
            name="issuer",
            field=models.CharField(
                blank=True, help_text="Leave empty for the known name.", max_length=350, verbose_name="issuer"
            ),
        ),
        migrations.AddField(
            model_name="newissue",
            name="lei",
            field=models.CharField(
                blank=True,
                max_length=20,
                validators=[instruments.models.master.check_lei],
                verbose_name="LEI of the issuer",
            ),
        ),
        migrations.AddField(
            model_name="newissue",
            name="quotation",
            field=models.CharField(
                blank=True,
                choices=[("piece", "Stück"), ("percent", "Prozent")],
                max_length=10,
                verbose_name="quoted per",
            ),
        ),
        migrations.AddField(
            model_name="newissue",
            name="symbol",
            field=models.CharField(blank=True, max_length=12, verbose_name="symbol"),
        ),
        migrations.AddField(
            model_name="newissue",
            name="wkn",
            field=models.CharField(
                blank=True,
                max_length=6,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A[A-Z0-9]{6}\\Z", "A WKN has six capital letters or digits."
                    )
                ],
                verbose_name="WKN",
            ),
        ),
        migrations.AddField(
            model_name="revocation",
            name="issuer",
            field=models.CharField(
                blank=True, help_text="Leave empty for the known name.", max_length=350, verbose_name="issuer"
            ),
        ),
        migrations.AddField(
            model_name="suspension",
            name="issuer",
            field=models.CharField(
                blank=True, help_text="Leave empty for the known name.", max_length=350, verbose_name="issuer"
            ),
        ),
        migrations.AddField(
            model_name="termsupdate",
            name="issuer",
            field=models.CharField(
                blank=True, help_text="Leave empty for the known name.", max_length=350, verbose_name="issuer"
            ),
        ),
        migrations.AddConstraint(
            model_name="bondterms",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("first_period_from", None), ("first_period_until", None), ("first_rate", None)),
                    models.Q(
                        ("first_period_from__isnull", False),
                        ("first_period_until__isnull", False),
                        ("first_rate__isnull", False),
                        ("first_period_from__lte", models.F("first_period_until")),
                    ),
                    _connector="OR",
                ),
                name="bondterms_first_coupon_complete",
                violation_error_message="A short first coupon needs its first day, a later last day and a rate.",
            ),
        ),
        migrations.AddConstraint(
            model_name="bondterms",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("reference_rate", ""), ("spread", None)),
                    models.Q(("coupon", None), models.Q(("reference_rate", ""), _negated=True)),
                    _connector="OR",
                ),
                name="bondterms_formula_only_when_floating",
                violation_error_message="A formula needs a reference rate and excludes a fixed coupon.",
            ),
        ),
        migrations.AddField(
            model_name="issuerline",
            name="announcement",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="journal.announcement"
            ),
        ),
        migrations.AddField(
            model_name="pendingupgrade",
            name="exchange",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="journal.exchange"
            ),
        ),
        migrations.AddField(
            model_name="termsline",
            name="announcement",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="journal.announcement"
            ),
        ),
        migrations.AddConstraint(
            model_name="termsline",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("first_period_from", None), ("first_period_until", None), ("first_rate", None)),
                    models.Q(
                        ("first_period_from__isnull", False),
                        ("first_period_until__isnull", False),
                        ("first_rate__isnull", False),
                        ("first_period_from__lte", models.F("first_period_until")),
                    ),
                    _connector="OR",
                ),
                name="termsline_first_coupon_complete",
                violation_error_message="A short first coupon needs its first day, a later last day and a rate.",
            ),
        ),
        migrations.AddConstraint(
            model_name="termsline",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("reference_rate", ""), ("spread", None)),
                    models.Q(("coupon", None), models.Q(("reference_rate", ""), _negated=True)),
                    _connector="OR",
                ),
                name="termsline_formula_only_when_floating",
                violation_error_message="A formula needs a reference rate and excludes a fixed coupon.",
            ),
        ),
        migrations.RunPython(mark_exchanges),
    ]
