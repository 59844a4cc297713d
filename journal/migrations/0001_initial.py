import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import journal.fields
import journal.models.exchange


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Announcement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(editable=False, max_length=40, verbose_name="kind")),
                ("venues", journal.fields.CodesField(blank=True, default=list, verbose_name="venues")),
                (
                    "announced_on",
                    journal.fields.DayField(
                        blank=True,
                        help_text="Leave empty for the next open edition.",
                        null=True,
                        verbose_name="announcement day",
                    ),
                ),
                (
                    "last_printed_on",
                    journal.fields.DayField(
                        blank=True,
                        help_text="Leave empty for the usual day.",
                        null=True,
                        verbose_name="last day printed",
                    ),
                ),
                (
                    "is_printed",
                    models.BooleanField(default=True, editable=False, verbose_name="printed in an edition"),
                ),
                (
                    "explanation",
                    models.CharField(
                        blank=True, max_length=500, verbose_name="why it is corrected or withdrawn"
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="created at"
                    ),
                ),
                ("created_by", models.CharField(editable=False, max_length=200, verbose_name="created by")),
            ],
            options={
                "verbose_name": "announcement",
                "verbose_name_plural": "announcements",
                "permissions": [("release_announcement", "Can release announcements")],
            },
        ),
        migrations.CreateModel(
            name="Exchange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=20,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[a-z][a-z0-9-]*\\Z", "Use small letters, digits and hyphens."
                            )
                        ],
                        verbose_name="code",
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("city", models.CharField(max_length=60, verbose_name="city")),
                (
                    "state",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("BB", "BB"),
                            ("BE", "BE"),
                            ("BW", "BW"),
                            ("BY", "BY"),
                            ("HB", "HB"),
                            ("HE", "HE"),
                            ("HH", "HH"),
                            ("MV", "MV"),
                            ("NI", "NI"),
                            ("NW", "NW"),
                            ("RP", "RP"),
                            ("SH", "SH"),
                            ("SL", "SL"),
                            ("SN", "SN"),
                            ("ST", "ST"),
                            ("TH", "TH"),
                        ],
                        help_text="Its public holidays are named in a proposed holiday notice.",
                        max_length=2,
                        verbose_name="federal state",
                    ),
                ),
                ("address", models.CharField(max_length=200, verbose_name="address")),
                ("disclaimer", models.TextField(max_length=500, verbose_name="disclaimer")),
                (
                    "bulletin_title",
                    models.CharField(
                        default="Amtliches Kursblatt", max_length=40, verbose_name="title of the bulletin"
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        default="Europe/Berlin",
                        max_length=60,
                        validators=[journal.models.exchange.check_zone],
                        verbose_name="time zone",
                    ),
                ),
                (
                    "go_live_on",
                    journal.fields.DayField(
                        help_text="The scheduler closes no edition before this day.",
                        verbose_name="go-live day",
                    ),
                ),
                (
                    "edition_delay_minutes",
                    models.PositiveSmallIntegerField(
                        default=15,
                        validators=[django.core.validators.MaxValueValidator(360)],
                        verbose_name="minutes from the close of trading to the close of the edition",
                    ),
                ),
                (
                    "notice_pattern",
                    models.CharField(
                        default="{yy} / {category} {series} {counter:03}",
                        max_length=80,
                        validators=[journal.models.exchange.check_notice_pattern],
                        verbose_name="pattern of notice numbers",
                    ),
                ),
                (
                    "signatory",
                    models.CharField(
                        default="Geschäftsführung", max_length=200, verbose_name="usual signatory"
                    ),
                ),
                ("is_sample", models.BooleanField(default=False, verbose_name="marked as a sample")),
            ],
            options={
                "verbose_name": "exchange",
                "verbose_name_plural": "exchanges",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Withdrawal",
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
            ],
            options={
                "verbose_name": "withdrawal",
                "verbose_name_plural": "withdrawals",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="AuditEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, verbose_name="time"
                    ),
                ),
                ("actor", models.CharField(max_length=200, verbose_name="actor")),
                ("action", models.CharField(max_length=40, verbose_name="action")),
                (
                    "announcement_number",
                    models.PositiveBigIntegerField(db_index=True, null=True, verbose_name="draft number"),
                ),
                ("detail", models.TextField(blank=True, verbose_name="detail")),
                (
                    "exchange",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="journal.exchange",
                        verbose_name="exchange",
                    ),
                ),
            ],
            options={
                "verbose_name": "audit event",
                "verbose_name_plural": "audit trail",
            },
        ),
        migrations.AddField(
            model_name="announcement",
            name="exchange",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, to="journal.exchange", verbose_name="exchange"
            ),
        ),
        migrations.CreateModel(
            name="Record",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sequence", models.PositiveBigIntegerField(verbose_name="sequence")),
                ("kind", models.CharField(max_length=40, verbose_name="kind")),
                ("released_at", models.DateTimeField(verbose_name="released at")),
                ("announced_on", models.DateField(verbose_name="announcement day")),
                ("last_printed_on", models.DateField(null=True, verbose_name="last day printed")),
                ("is_printed", models.BooleanField()),
                ("venues", journal.fields.CodesField(verbose_name="venues")),
                ("thread", models.PositiveBigIntegerField()),
                ("notice_number", models.CharField(blank=True, max_length=100, verbose_name="notice number")),
                ("payload", models.TextField()),
                ("hash", models.CharField(max_length=64, verbose_name="hash")),
                (
                    "announcement",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="record",
                        to="journal.announcement",
                    ),
                ),
                (
                    "exchange",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="records",
                        to="journal.exchange",
                        verbose_name="exchange",
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replaced_by",
                        to="journal.record",
                    ),
                ),
            ],
            options={
                "verbose_name": "journal record",
                "verbose_name_plural": "journal records",
            },
        ),
        migrations.CreateModel(
            name="Effect",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sequence", models.PositiveBigIntegerField()),
                ("thread", models.PositiveBigIntegerField()),
                ("type", models.CharField(max_length=40)),
                ("key", models.CharField(blank=True, max_length=60)),
                ("day", models.DateField(null=True)),
                ("data", models.JSONField()),
                (
                    "exchange",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="effects",
                        to="journal.exchange",
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="effects",
                        to="journal.record",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="announcement",
            name="replaces",
            field=models.ForeignKey(
                blank=True,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="replacement_drafts",
                to="journal.record",
            ),
        ),
        migrations.CreateModel(
            name="Venue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=20,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[a-z][a-z0-9-]*\\Z", "Use small letters, digits and hyphens."
                            )
                        ],
                        verbose_name="code",
                    ),
                ),
                ("name", models.CharField(max_length=40, verbose_name="name")),
                (
                    "mic_regulated",
                    models.CharField(
                        blank=True,
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z0-9]{4}\\Z", "A MIC has four capital letters or digits."
                            )
                        ],
                        verbose_name="MIC of the regulated market",
                    ),
                ),
                (
                    "mic_freiverkehr",
                    models.CharField(
                        blank=True,
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z0-9]{4}\\Z", "A MIC has four capital letters or digits."
                            )
                        ],
                        verbose_name="MIC of the Freiverkehr",
                    ),
                ),
                (
                    "broker_role",
                    models.CharField(
                        choices=[
                            ("skontrofuehrer", "Skontroführer"),
                            ("market-maker", "Market Maker"),
                            ("specialist", "Spezialist"),
                        ],
                        default="skontrofuehrer",
                        max_length=20,
                        verbose_name="role of its brokers",
                    ),
                ),
                (
                    "exchange",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="venues",
                        to="journal.exchange",
                        verbose_name="exchange",
                    ),
                ),
            ],
            options={
                "verbose_name": "venue",
                "verbose_name_plural": "venues",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="NoticeCounter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("year", models.PositiveSmallIntegerField(verbose_name="year")),
                ("category", models.PositiveSmallIntegerField(verbose_name="category")),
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
                (
                    "start",
                    models.PositiveIntegerField(
                        default=1,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="first number",
                    ),
                ),
                ("used", models.PositiveIntegerField(default=0, editable=False, verbose_name="numbers used")),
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
                "verbose_name": "notice counter",
                "verbose_name_plural": "notice counters",
                "constraints": [
                    models.UniqueConstraint(
                        fields=("exchange", "year", "category", "series"), name="one_counter"
                    )
                ],
            },
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(
                fields=["exchange", "released_at", "sequence"], name="journal_rec_exchang_13ebe3_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(fields=["exchange", "announced_on"], name="journal_rec_exchang_4af5d2_idx"),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(fields=["exchange", "last_printed_on"], name="journal_rec_exchang_fe20e7_idx"),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(fields=["exchange", "thread"], name="journal_rec_exchang_0e50e9_idx"),
        ),
        migrations.AddConstraint(
            model_name="record",
            constraint=models.UniqueConstraint(
                fields=("exchange", "sequence"), name="one_record_per_sequence"
            ),
        ),
        migrations.AddConstraint(
            model_name="record",
            constraint=models.UniqueConstraint(
                condition=models.Q(("notice_number", ""), _negated=True),
                fields=("exchange", "notice_number"),
                name="one_notice_number",
            ),
        ),
        migrations.AddIndex(
            model_name="effect",
            index=models.Index(fields=["exchange", "key", "type"], name="journal_eff_exchang_98d375_idx"),
        ),
        migrations.AddIndex(
            model_name="effect",
            index=models.Index(fields=["exchange", "type", "day"], name="journal_eff_exchang_11aa4b_idx"),
        ),
        migrations.AddConstraint(
            model_name="venue",
            constraint=models.UniqueConstraint(fields=("exchange", "code"), name="one_venue_per_code"),
        ),
    ]
