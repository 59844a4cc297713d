from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def move_content(apps: Any, _editor: Any) -> None:
    uploads = apps.get_model("imports", "Upload").objects
    for upload in uploads.iterator(chunk_size=1):
        apps.get_model("imports", "UploadPiece").objects.create(upload_id=upload.pk, content=upload.content)
        uploads.filter(pk=upload.pk).update(size=len(upload.content))


class Migration(migrations.Migration):
    dependencies = [
        ("imports", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="upload",
            name="size",
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.CreateModel(
            name="UploadPiece",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("content", models.BinaryField()),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pieces",
                        to="imports.upload",
                    ),
                ),
            ],
        ),
        migrations.RunPython(move_content),
        migrations.RemoveField(
            model_name="upload",
            name="content",
        ),
    ]
