from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("rulebooks", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="amendment",
            name="title",
            field=models.CharField(
                blank=True,
                help_text="Leave empty for the rulebook's title.",
                max_length=200,
                verbose_name="title",
            ),
        ),
    ]
