import datetime
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import journal.fields
import journal.securities
import rulebooks.models.rules


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("journal", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="LiquidityBands",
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
                        help_text="Leave empty for the next first Monday of April.",
                        null=True,
                        verbose_name="valid from",
                    ),
                ),
                (
                    "bands",
                    models.TextField(
                        help_text="On each line: an ISIN and its band.",
                        validators=[rulebooks.models.rules.check_bands],
                        verbose_name="bands",
                    ),
                ),
            ],
            options={
                "verbose_name": "liquidity bands",
                "verbose_name_plural": "liquidity bands",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="GuaranteedVolume",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("group", models.CharField(max_length=100, verbose_name="instrument group")),
                (
                    "reference_open",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="reference market open",
                    ),
                ),
                (
                    "reference_closed",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="reference market closed",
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
            ],
            options={
                "verbose_name": "instrument group",
                "verbose_name_plural": "instrument groups",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="GuaranteedVolumes",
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
                    "effective_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the moment of release.",
                        null=True,
                        verbose_name="effective from",
                    ),
                ),
                (
                    "ends_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for no end.",
                        null=True,
                        verbose_name="effective until",
                    ),
                ),
            ],
            options={
                "verbose_name": "guaranteed volumes",
                "verbose_name_plural": "guaranteed volumes",
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("effective_at__lt", models.F("ends_at"))),
                        name="guaranteedvolumes_begins_before_end",
                        violation_error_message="It must end after it begins.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="MemberTerms",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "member",
                    models.CharField(
                        help_text="As the file of order events names it.",
                        max_length=200,
                        verbose_name="member",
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
                    "count_limit",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="highest ratio by count"),
                ),
                (
                    "volume_limit",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="highest ratio by volume"
                    ),
                ),
                ("fee_waived", models.BooleanField(default=False, verbose_name="fee waived")),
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
                "verbose_name": "member's limits and waiver",
                "verbose_name_plural": "members' limits and waivers",
            },
        ),
        migrations.CreateModel(
            name="QuoteRule",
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
                    "effective_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the moment of release.",
                        null=True,
                        verbose_name="effective from",
                    ),
                ),
                (
                    "ends_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for no end.",
                        null=True,
                        verbose_name="effective until",
                    ),
                ),
                (
                    "minutes_before_opening",
                    models.PositiveIntegerField(
                        default=10, verbose_name="no duty: minutes before the reference market opens"
                    ),
                ),
                (
                    "minutes_after_opening",
                    models.PositiveIntegerField(default=15, verbose_name="no duty: minutes after it opens"),
                ),
                (
                    "minutes_after_halt",
                    models.PositiveIntegerField(
                        default=3, verbose_name="no duty: minutes after a halt there"
                    ),
                ),
                (
                    "answer_rate",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("95"),
                        max_digits=5,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="requests to answer, in percent",
                    ),
                ),
                (
                    "quote_seconds",
                    models.PositiveIntegerField(default=10, verbose_name="seconds that a quote binds"),
                ),
                (
                    "step_back_seconds",
                    models.PositiveIntegerField(default=25, verbose_name="seconds for stepping back"),
                ),
                (
                    "volume_multiple",
                    models.PositiveIntegerField(
                        default=2, verbose_name="multiple of the guaranteed volume that one quote binds for"
                    ),
                ),
                (
                    "halt_seconds",
                    models.PositiveIntegerField(
                        default=60, verbose_name="longest halt after stepping back, in seconds"
                    ),
                ),
                (
                    "run_off_minutes",
                    models.PositiveIntegerField(
                        default=15, verbose_name="minutes for working off requests after the close"
                    ),
                ),
                (
                    "longest_order_days",
                    models.PositiveIntegerField(
                        default=360, verbose_name="longest validity of an order, in days"
                    ),
                ),
                (
                    "mistrade_report_by",
                    models.TimeField(default=datetime.time(9, 0), verbose_name="mistrades are reported by"),
                ),
                (
                    "mistrade_confirm_minutes",
                    models.PositiveIntegerField(default=60, verbose_name="minutes for confirming the report"),
                ),
            ],
            options={
                "verbose_name": "quote rule",
                "verbose_name_plural": "quote rules",
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("effective_at__lt", models.F("ends_at"))),
                        name="quoterule_begins_before_end",
                        violation_error_message="It must end after it begins.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="Rulebook",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "slug",
                    models.CharField(
                        max_length=60,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[a-z][a-z0-9-]*\\Z", "Use small letters, digits and hyphens."
                            )
                        ],
                        verbose_name="short name in addresses",
                    ),
                ),
                ("title", models.CharField(max_length=200, verbose_name="title")),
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
                "verbose_name": "rulebook",
                "verbose_name_plural": "rulebooks",
            },
        ),
        migrations.CreateModel(
            name="Amendment",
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
                ("effective_on", journal.fields.DayField(verbose_name="effective day")),
                ("resolved_by", models.CharField(blank=True, max_length=200, verbose_name="resolving body")),
                ("resolved_on", journal.fields.DayField(blank=True, null=True, verbose_name="resolved on")),
                (
                    "approved_by",
                    models.CharField(blank=True, max_length=200, verbose_name="approving authority"),
                ),
                ("approved_on", journal.fields.DayField(blank=True, null=True, verbose_name="approved on")),
                ("changes", models.JSONField(blank=True, default=list, editable=False)),
                ("base_on", models.DateField(editable=False)),
                ("base_sequence", models.PositiveBigIntegerField(editable=False)),
                (
                    "rulebook",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="rulebooks.rulebook",
                        verbose_name="rulebook",
                    ),
                ),
            ],
            options={
                "verbose_name": "rulebook amendment",
                "verbose_name_plural": "rulebook amendments",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="SpotRule",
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
                    "effective_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the moment of release.",
                        null=True,
                        verbose_name="effective from",
                    ),
                ),
                (
                    "ends_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for no end.",
                        null=True,
                        verbose_name="effective until",
                    ),
                ),
                (
                    "obliged",
                    models.TextField(
                        blank=True,
                        validators=[journal.securities.check_isins],
                        verbose_name="ISINs that must be quoted throughout",
                    ),
                ),
                (
                    "target_value",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("500"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="value of their maximum size in euros",
                    ),
                ),
                (
                    "bid_label",
                    models.CharField(default="SPOT BID", max_length=20, verbose_name="label of the bid"),
                ),
                (
                    "ask_label",
                    models.CharField(default="SPOT ASK", max_length=20, verbose_name="label of the ask"),
                ),
                ("price_flag", models.CharField(default="X", max_length=5, verbose_name="flag on prices")),
            ],
            options={
                "verbose_name": "spot trading rule",
                "verbose_name_plural": "spot trading rules",
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("effective_at__lt", models.F("ends_at"))),
                        name="spotrule_begins_before_end",
                        violation_error_message="It must end after it begins.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="TickException",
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
                    "effective_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the moment of release.",
                        null=True,
                        verbose_name="effective from",
                    ),
                ),
                (
                    "ends_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for no end.",
                        null=True,
                        verbose_name="effective until",
                    ),
                ),
                ("isin", journal.securities.IsinField(max_length=12, verbose_name="ISIN")),
                (
                    "outside_regime",
                    models.BooleanField(default=False, verbose_name="ETF outside the tick size regime"),
                ),
                (
                    "tick_size",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=15,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="its own tick size",
                    ),
                ),
            ],
            options={
                "verbose_name": "tick size of one instrument",
                "verbose_name_plural": "tick sizes of single instruments",
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("effective_at__lt", models.F("ends_at"))),
                        name="tickexception_begins_before_end",
                        violation_error_message="It must end after it begins.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="TickRule",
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
                    "effective_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the moment of release.",
                        null=True,
                        verbose_name="effective from",
                    ),
                ),
                (
                    "ends_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for no end.",
                        null=True,
                        verbose_name="effective until",
                    ),
                ),
                (
                    "table",
                    models.TextField(
                        default=rulebooks.models.rules.default_tick_table,
                        help_text="On each line: the lowest price, then the tick sizes of bands 1 to 6, with decimal commas.",
                        validators=[rulebooks.models.rules.check_tick_table],
                        verbose_name="table",
                    ),
                ),
                (
                    "foreign_price_step",
                    models.DecimalField(
                        decimal_places=6,
                        default=Decimal("1"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="shares from outside the EU and Switzerland: price step",
                    ),
                ),
                (
                    "foreign_tick_below",
                    models.DecimalField(
                        decimal_places=6,
                        default=Decimal("0.001"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="their tick size below it",
                    ),
                ),
                (
                    "foreign_tick_from",
                    models.DecimalField(
                        decimal_places=6,
                        default=Decimal("0.01"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="their tick size from it on",
                    ),
                ),
                (
                    "piece_tick",
                    models.DecimalField(
                        decimal_places=6,
                        default=Decimal("0.001"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="other securities quoted per piece",
                    ),
                ),
                (
                    "percent_tick",
                    models.DecimalField(
                        decimal_places=6,
                        default=Decimal("0.001"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="other securities quoted in percent",
                    ),
                ),
            ],
            options={
                "verbose_name": "tick size rule",
                "verbose_name_plural": "tick size rules",
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("effective_at__lt", models.F("ends_at"))),
                        name="tickrule_begins_before_end",
                        violation_error_message="It must end after it begins.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="UsageRule",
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
                    "effective_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the moment of release.",
                        null=True,
                        verbose_name="effective from",
                    ),
                ),
                (
                    "ends_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for no end.",
                        null=True,
                        verbose_name="effective until",
                    ),
                ),
                (
                    "count_limit",
                    models.PositiveIntegerField(default=200, verbose_name="highest ratio by count"),
                ),
                (
                    "volume_limit",
                    models.PositiveIntegerField(default=10000, verbose_name="highest ratio by volume"),
                ),
                (
                    "free_events",
                    models.PositiveIntegerField(default=200, verbose_name="free order events per day"),
                ),
                (
                    "events_per_execution",
                    models.PositiveIntegerField(
                        default=15, verbose_name="allowed order events per execution"
                    ),
                ),
                (
                    "fee_per_event",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.50"),
                        max_digits=15,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.000001"))],
                        verbose_name="fee per further event in euros",
                    ),
                ),
            ],
            options={
                "verbose_name": "order-to-trade ratios and usage fee",
                "verbose_name_plural": "order-to-trade ratios and usage fees",
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("effective_at__lt", models.F("ends_at"))),
                        name="usagerule_begins_before_end",
                        violation_error_message="It must end after it begins.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="VolatilityRule",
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
                    "effective_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the moment of release.",
                        null=True,
                        verbose_name="effective from",
                    ),
                ),
                (
                    "ends_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for no end.",
                        null=True,
                        verbose_name="effective until",
                    ),
                ),
            ],
            options={
                "verbose_name": "volatility interruption",
                "verbose_name_plural": "volatility interruptions",
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("effective_at__lt", models.F("ends_at"))),
                        name="volatilityrule_begins_before_end",
                        violation_error_message="It must end after it begins.",
                    )
                ],
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="VolatilityThreshold",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "asset_class",
                    models.CharField(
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
                    "percent",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=6,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.001")),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="threshold in percent",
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
            ],
            options={
                "verbose_name": "threshold",
                "verbose_name_plural": "thresholds",
                "ordering": ["pk"],
                "abstract": False,
            },
        ),
        migrations.AddConstraint(
            model_name="rulebook",
            constraint=models.UniqueConstraint(fields=("exchange", "slug"), name="one_rulebook_per_slug"),
        ),
    ]
