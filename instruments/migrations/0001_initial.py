from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import instruments.models.bonds
import instruments.models.master
import instruments.models.notices
import journal.fields
import journal.securities


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("journal", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="BuyBack",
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
                ("isin", journal.securities.IsinField(db_index=True, max_length=12, verbose_name="ISIN")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="name",
                    ),
                ),
                ("brokers", models.JSONField(blank=True, default=dict, editable=False)),
                ("last_trading_on", journal.fields.DayField(verbose_name="last trading day")),
            ],
            options={
                "verbose_name": "buy-back",
                "verbose_name_plural": "buy-backs",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="Delisting",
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
                ("isin", journal.securities.IsinField(db_index=True, max_length=12, verbose_name="ISIN")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="name",
                    ),
                ),
                ("brokers", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "segment",
                    models.CharField(
                        blank=True,
                        choices=[("regulated", "Regulierter Markt"), ("freiverkehr", "Freiverkehr")],
                        max_length=20,
                        verbose_name="segment",
                    ),
                ),
                ("last_trading_on", journal.fields.DayField(verbose_name="last trading day")),
                ("reason", models.CharField(blank=True, max_length=350, verbose_name="reason")),
            ],
            options={
                "verbose_name": "delisting",
                "verbose_name_plural": "delistings",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="EveningSuspension",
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
                ("isin", journal.securities.IsinField(db_index=True, max_length=12, verbose_name="ISIN")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="name",
                    ),
                ),
                ("brokers", models.JSONField(blank=True, default=dict, editable=False)),
                ("suspended_on", journal.fields.DayField(verbose_name="last day “cum”")),
                ("reason", models.CharField(blank=True, max_length=350, verbose_name="reason")),
            ],
            options={
                "verbose_name": "evening suspension",
                "verbose_name_plural": "evening suspensions",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="FreeNotice",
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
                ("title", models.CharField(max_length=200, verbose_name="title")),
                ("subject", models.CharField(blank=True, max_length=200, verbose_name="subtitle")),
                (
                    "body",
                    models.TextField(
                        help_text="Markdown: **bold**, # heading, | table |, (1) paragraph, x~sub~, x^super^.",
                        verbose_name="text",
                    ),
                ),
                (
                    "instruments",
                    models.TextField(
                        blank=True,
                        help_text="One ISIN per line, followed by the name if it is not known yet.",
                        validators=[instruments.models.notices.check_attached],
                        verbose_name="attached instruments",
                    ),
                ),
            ],
            options={
                "verbose_name": "free notice",
                "verbose_name_plural": "free notices",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="InstrumentList",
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
                    "valid_from",
                    journal.fields.DayField(
                        blank=True,
                        help_text="Leave empty for today.",
                        null=True,
                        verbose_name="liquidity bands valid from",
                    ),
                ),
            ],
            options={
                "verbose_name": "list of instruments",
                "verbose_name_plural": "lists of instruments",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="Listing",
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
                ("isin", journal.securities.IsinField(db_index=True, max_length=12, verbose_name="ISIN")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="name",
                    ),
                ),
                ("brokers", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "segment",
                    models.CharField(
                        blank=True,
                        choices=[("regulated", "Regulierter Markt"), ("freiverkehr", "Freiverkehr")],
                        max_length=20,
                        verbose_name="segment",
                    ),
                ),
                ("listed_on", journal.fields.DayField(verbose_name="first trading day")),
                (
                    "listed_from",
                    models.TimeField(
                        blank=True,
                        help_text="Leave empty for the start of the day.",
                        null=True,
                        verbose_name="from",
                    ),
                ),
                ("remark", models.CharField(blank=True, max_length=350, verbose_name="remark")),
            ],
            options={
                "verbose_name": "listing",
                "verbose_name_plural": "listings",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="NewIssue",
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
                ("isin", journal.securities.IsinField(db_index=True, max_length=12, verbose_name="ISIN")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="name",
                    ),
                ),
                ("brokers", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "segment",
                    models.CharField(
                        choices=[("regulated", "Regulierter Markt"), ("freiverkehr", "Freiverkehr")],
                        default="regulated",
                        max_length=20,
                        verbose_name="segment",
                    ),
                ),
                ("listed_on", journal.fields.DayField(verbose_name="first trading day")),
                (
                    "increase",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Leave empty for a new issue.",
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="amount of the increase",
                    ),
                ),
                (
                    "subject_to_tender",
                    models.BooleanField(default=False, verbose_name="subject to the tender result"),
                ),
            ],
            options={
                "verbose_name": "new issue or increase",
                "verbose_name_plural": "new issues and increases",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="Revocation",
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
                ("isin", journal.securities.IsinField(db_index=True, max_length=12, verbose_name="ISIN")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="name",
                    ),
                ),
                ("brokers", models.JSONField(blank=True, default=dict, editable=False)),
                ("last_trading_on", journal.fields.DayField(verbose_name="last trading day")),
                (
                    "applicant",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty if the exchange acts by itself.",
                        max_length=200,
                        verbose_name="applicant",
                    ),
                ),
            ],
            options={
                "verbose_name": "revocation of admission",
                "verbose_name_plural": "revocations of admission",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="Broker",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "exchange",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="journal.exchange",
                        verbose_name="exchange",
                    ),
                ),
            ],
            options={
                "verbose_name": "broker",
                "verbose_name_plural": "brokers",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="AllocationLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "asset_classes",
                    journal.fields.CodesField(
                        blank=True,
                        default=list,
                        help_text="With no class and no ISIN: all books.",
                        verbose_name="asset classes",
                    ),
                ),
                (
                    "isins",
                    models.TextField(
                        blank=True, validators=[journal.securities.check_isins], verbose_name="single ISINs"
                    ),
                ),
                (
                    "announcement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="journal.announcement",
                    ),
                ),
                (
                    "broker",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="instruments.broker",
                        verbose_name="broker",
                    ),
                ),
            ],
            options={
                "verbose_name": "broker's share",
                "verbose_name_plural": "brokers' shares",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="BrokerAllocation",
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
                    "segment",
                    models.CharField(
                        blank=True,
                        choices=[("regulated", "Regulierter Markt"), ("freiverkehr", "Freiverkehr")],
                        max_length=20,
                        verbose_name="only this segment",
                    ),
                ),
                ("valid_from", journal.fields.DayField(verbose_name="valid from")),
                (
                    "valid_until",
                    journal.fields.DayField(
                        blank=True, help_text="Leave empty for no end.", null=True, verbose_name="valid until"
                    ),
                ),
                (
                    "immediately_enforceable",
                    models.BooleanField(default=False, verbose_name="order immediate enforcement"),
                ),
            ],
            options={
                "verbose_name": "allocation of order books",
                "verbose_name_plural": "allocations of order books",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("valid_until__gte", models.F("valid_from"))),
                        name="allocation_begins_before_end",
                        violation_error_message="The last day is before the first.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="BrokerNumber",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "label",
                    models.CharField(
                        blank=True,
                        help_text="As printed, such as “Anleihen”. Empty: all.",
                        max_length=40,
                        verbose_name="asset class",
                    ),
                ),
                ("number", models.CharField(max_length=10, verbose_name="number")),
                (
                    "broker",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="numbers",
                        to="instruments.broker",
                    ),
                ),
            ],
            options={
                "verbose_name": "broker's number",
                "verbose_name_plural": "broker's numbers",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="CouponReset",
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
                ("isin", journal.securities.IsinField(db_index=True, max_length=12, verbose_name="ISIN")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="name",
                    ),
                ),
                ("brokers", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "issuer",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="issuer",
                    ),
                ),
                ("period_from", journal.fields.DayField(verbose_name="interest period from")),
                ("period_until", journal.fields.DayField(verbose_name="until, inclusive")),
                (
                    "rate",
                    models.DecimalField(
                        decimal_places=5,
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="rate in percent p.a.",
                    ),
                ),
            ],
            options={
                "verbose_name": "coupon reset",
                "verbose_name_plural": "coupon resets",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("period_from__lte", models.F("period_until"))),
                        name="coupon_period_in_order",
                        violation_error_message="The last day is before the first.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="DelistingOnApplication",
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
                ("isin", journal.securities.IsinField(db_index=True, max_length=12, verbose_name="ISIN")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="name",
                    ),
                ),
                ("brokers", models.JSONField(blank=True, default=dict, editable=False)),
                ("last_trading_on", journal.fields.DayField(verbose_name="last trading day")),
                (
                    "segment",
                    models.CharField(
                        choices=[("regulated", "Regulierter Markt"), ("freiverkehr", "Freiverkehr")],
                        default="freiverkehr",
                        max_length=20,
                        verbose_name="segment",
                    ),
                ),
                ("applicant", models.CharField(max_length=200, verbose_name="applicant")),
                ("applied_on", journal.fields.DayField(verbose_name="applied on")),
            ],
            options={
                "verbose_name": "delisting on application",
                "verbose_name_plural": "delistings on application",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("applied_on__lte", models.F("last_trading_on"))),
                        name="application_before_delisting",
                        violation_error_message="The last trading day is before the application.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="EarlyCall",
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
                ("isin", journal.securities.IsinField(db_index=True, max_length=12, verbose_name="ISIN")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="name",
                    ),
                ),
                ("brokers", models.JSONField(blank=True, default=dict, editable=False)),
                ("repaid_on", journal.fields.DayField(verbose_name="repayment day")),
                (
                    "repayment_price",
                    models.DecimalField(
                        decimal_places=5,
                        default=Decimal("100"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="repayment in percent",
                    ),
                ),
                (
                    "suspended_from",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the moment of release.",
                        null=True,
                        verbose_name="suspended from",
                    ),
                ),
                (
                    "until_close_on",
                    journal.fields.DayField(
                        blank=True,
                        help_text="Leave empty to have it worked out.",
                        null=True,
                        verbose_name="until the close of",
                    ),
                ),
                (
                    "last_trading_on",
                    journal.fields.DayField(
                        blank=True,
                        help_text="Leave empty to have it worked out.",
                        null=True,
                        verbose_name="last trading day",
                    ),
                ),
            ],
            options={
                "verbose_name": "early call",
                "verbose_name_plural": "early calls",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("last_trading_on__lte", models.F("repaid_on")),
                            ("until_close_on__lte", models.F("last_trading_on")),
                        ),
                        name="call_in_order",
                        violation_error_message="Suspension, last trading day and repayment must come in this order.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="Instrument",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("isin", journal.securities.IsinField(max_length=12, verbose_name="ISIN")),
                ("name", models.CharField(max_length=350, verbose_name="name")),
                (
                    "wkn",
                    models.CharField(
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
                ("symbol", models.CharField(blank=True, max_length=12, verbose_name="symbol")),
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
                        verbose_name="asset class",
                    ),
                ),
                (
                    "quotation",
                    models.CharField(
                        blank=True,
                        choices=[("piece", "Stück"), ("percent", "Prozent")],
                        max_length=10,
                        verbose_name="quoted per",
                    ),
                ),
                (
                    "home_market",
                    models.CharField(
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
                (
                    "lei",
                    models.CharField(
                        blank=True,
                        max_length=20,
                        validators=[instruments.models.master.check_lei],
                        verbose_name="LEI of the issuer",
                    ),
                ),
                (
                    "exchange",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instruments",
                        to="journal.exchange",
                        verbose_name="exchange",
                    ),
                ),
            ],
            options={
                "verbose_name": "instrument",
                "verbose_name_plural": "instruments",
            },
        ),
        migrations.CreateModel(
            name="BondTerms",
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
                (
                    "instrument",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="terms",
                        to="instruments.instrument",
                    ),
                ),
            ],
            options={
                "verbose_name": "bond terms",
                "verbose_name_plural": "bond terms",
            },
        ),
        migrations.CreateModel(
            name="InstrumentLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("isin", journal.securities.IsinField(max_length=12, verbose_name="ISIN")),
                ("name", models.CharField(max_length=350, verbose_name="name")),
                (
                    "wkn",
                    models.CharField(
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
                ("symbol", models.CharField(blank=True, max_length=12, verbose_name="symbol")),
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
                        verbose_name="asset class",
                    ),
                ),
                (
                    "quotation",
                    models.CharField(
                        blank=True,
                        choices=[("piece", "Stück"), ("percent", "Prozent")],
                        max_length=10,
                        verbose_name="quoted per",
                    ),
                ),
                (
                    "home_market",
                    models.CharField(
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
                (
                    "lei",
                    models.CharField(
                        blank=True,
                        max_length=20,
                        validators=[instruments.models.master.check_lei],
                        verbose_name="LEI of the issuer",
                    ),
                ),
                (
                    "band",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(6),
                        ],
                        verbose_name="liquidity band",
                    ),
                ),
                ("issuer", models.CharField(blank=True, max_length=350, verbose_name="issuer")),
                ("events", models.JSONField(blank=True, default=list, editable=False)),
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
                "verbose_name": "instrument",
                "verbose_name_plural": "instruments",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Issuer",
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
                (
                    "exchange",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="journal.exchange",
                        verbose_name="exchange",
                    ),
                ),
            ],
            options={
                "verbose_name": "issuer",
                "verbose_name_plural": "issuers",
                "ordering": ["name"],
            },
        ),
        migrations.AddField(
            model_name="instrument",
            name="issuer",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                to="instruments.issuer",
                verbose_name="issuer",
            ),
        ),
        migrations.CreateModel(
            name="Maturity",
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
                ("isin", journal.securities.IsinField(db_index=True, max_length=12, verbose_name="ISIN")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="name",
                    ),
                ),
                ("brokers", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "issuer",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="issuer",
                    ),
                ),
                ("repaid_on", journal.fields.DayField(verbose_name="repayment day")),
                (
                    "last_trading_on",
                    journal.fields.DayField(
                        blank=True,
                        help_text="Leave empty to have it worked out.",
                        null=True,
                        verbose_name="last trading day",
                    ),
                ),
            ],
            options={
                "verbose_name": "maturity",
                "verbose_name_plural": "maturities",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("last_trading_on__lte", models.F("repaid_on"))),
                        name="maturity_trades_before_repayment",
                        violation_error_message="The last trading day is after the repayment.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="PriceCorrection",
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
                ("isin", journal.securities.IsinField(db_index=True, max_length=12, verbose_name="ISIN")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="name",
                    ),
                ),
                ("brokers", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "issuer",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="issuer",
                    ),
                ),
                ("priced_at", journal.fields.MomentField(verbose_name="time of the price")),
                (
                    "price_type",
                    models.CharField(default="Erster Kurs", max_length=40, verbose_name="which price"),
                ),
                (
                    "price",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="right price",
                    ),
                ),
                (
                    "wrong_price",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="wrong price",
                    ),
                ),
                (
                    "unit",
                    models.CharField(
                        choices=[("EUR", "€"), ("percent", "%")],
                        default="EUR",
                        max_length=10,
                        verbose_name="unit",
                    ),
                ),
            ],
            options={
                "verbose_name": "price correction",
                "verbose_name_plural": "price corrections",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("price", models.F("wrong_price")), _negated=True),
                        name="corrected_price_differs",
                        violation_error_message="The right price is the same as the wrong one.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="Resumption",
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
                    "resumes_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the moment of release.",
                        null=True,
                        verbose_name="resumption",
                    ),
                ),
                (
                    "lifts",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="journal.record",
                        verbose_name="suspension",
                    ),
                ),
            ],
            options={
                "verbose_name": "resumption",
                "verbose_name_plural": "resumptions",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="StatusPeriod",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("isin", models.CharField(max_length=12)),
                ("status", models.CharField(max_length=10)),
                ("valid_from", models.DateTimeField()),
                ("valid_to", models.DateTimeField(null=True)),
                ("since", models.DateTimeField()),
                ("until", models.DateTimeField(null=True)),
                ("sequence", models.PositiveBigIntegerField(null=True)),
                ("reason", models.TextField(blank=True)),
                ("segment", models.CharField(blank=True, max_length=20)),
                ("known_from", models.PositiveBigIntegerField()),
                ("known_until", models.PositiveBigIntegerField(null=True)),
                (
                    "venue",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="periods",
                        to="journal.venue",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Suspension",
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
                ("isin", journal.securities.IsinField(db_index=True, max_length=12, verbose_name="ISIN")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for the known name.",
                        max_length=350,
                        verbose_name="name",
                    ),
                ),
                ("brokers", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "starts_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the moment of release.",
                        null=True,
                        verbose_name="suspended from",
                    ),
                ),
                (
                    "until_close_on",
                    journal.fields.DayField(
                        blank=True,
                        help_text="Leave empty for until further notice.",
                        null=True,
                        verbose_name="until the close of",
                    ),
                ),
                (
                    "resumes_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Only if it is known already.",
                        null=True,
                        verbose_name="resumption",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=350, verbose_name="reason")),
            ],
            options={
                "verbose_name": "suspension",
                "verbose_name_plural": "suspensions",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("starts_at__lt", models.F("resumes_at"))),
                        name="suspension_before_resumption",
                        violation_error_message="The resumption must come after the suspension.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.AddConstraint(
            model_name="broker",
            constraint=models.UniqueConstraint(fields=("exchange", "name"), name="one_broker_per_name"),
        ),
        migrations.AddConstraint(
            model_name="brokernumber",
            constraint=models.UniqueConstraint(fields=("broker", "label"), name="one_number_per_class"),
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
                name="first_coupon_complete",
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
                name="formula_only_when_floating",
                violation_error_message="A formula needs a reference rate and excludes a fixed coupon.",
            ),
        ),
        migrations.AddIndex(
            model_name="instrumentline",
            index=models.Index(fields=["isin"], name="instruments_isin_fea60a_idx"),
        ),
        migrations.AddConstraint(
            model_name="issuer",
            constraint=models.UniqueConstraint(fields=("exchange", "name"), name="one_issuer_per_name"),
        ),
        migrations.AddIndex(
            model_name="instrument",
            index=models.Index(fields=["wkn"], name="instruments_wkn_26b8f9_idx"),
        ),
        migrations.AddConstraint(
            model_name="instrument",
            constraint=models.UniqueConstraint(fields=("exchange", "isin"), name="one_instrument_per_isin"),
        ),
        migrations.AddIndex(
            model_name="statusperiod",
            index=models.Index(fields=["venue", "isin", "valid_from"], name="instruments_venue_i_563665_idx"),
        ),
        migrations.AddIndex(
            model_name="statusperiod",
            index=models.Index(fields=["venue", "known_from"], name="instruments_venue_i_3cb40d_idx"),
        ),
        migrations.AddIndex(
            model_name="statusperiod",
            index=models.Index(
                condition=models.Q(("status", "suspended")),
                fields=["venue", "valid_to"],
                name="suspended_periods",
            ),
        ),
        migrations.AddConstraint(
            model_name="statusperiod",
            constraint=models.CheckConstraint(
                condition=models.Q(("valid_from__lt", models.F("valid_to"))), name="period_not_empty"
            ),
        ),
        migrations.AddConstraint(
            model_name="statusperiod",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ("not_listed", "active", "suspended", "delisted"))),
                name="period_status_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="statusperiod",
            constraint=models.UniqueConstraint(
                condition=models.Q(("known_until", None)),
                fields=("venue", "isin", "valid_from"),
                name="one_period_at_once",
            ),
        ),
    ]
