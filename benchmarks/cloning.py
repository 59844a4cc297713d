"""Many entries quickly: the rows of a few real releases, copied under other ISINs, with a valid chain.

Releasing a million entries one by one would take hours. PostgreSQL only.
"""

import json

from django.db import connection

from journal import chain
from journal.bulk import insert_stored
from journal.registry import KINDS

#: The columns that count up with each copy.
SHIFTED = {
    "sequence",
    "thread",
    "known_from",
    "known_until",
    "announcement_id",
    "announcement_ptr_id",
    "record_id",
}
#: The tables whose primary keys other rows refer to. The others number their copies themselves.
KEYED = ("journal_announcement", "journal_record")


def _rows(table, condition, values):
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT * FROM {table} WHERE {condition} ORDER BY 1", values)
        names = [column[0] for column in cursor.description]
        kept = [name for name in names if name != "words" and (name != "id" or table in KEYED)]
        return kept, [{name: row[names.index(name)] for name in kept} for row in cursor.fetchall()]


def clone(records, isin, name, others):
    """Copy `records`, which are the journal's latest and all that names `isin`, for each ISIN and name in `others`.

    Call it under the exchange's lock, in the transaction that released them.
    """
    entries = [record.announcement_id for record in records]
    keys = [record.pk for record in records]
    step = len(records)
    sources = {
        "journal_announcement": ("id = ANY(%s)", [entries]),
        **{
            KINDS[record.kind].model._meta.db_table: ("announcement_ptr_id = ANY(%s)", [entries])
            for record in records
        },
        "journal_record": ("id = ANY(%s)", [keys]),
        "journal_effect": ("record_id = ANY(%s)", [keys]),
        "search_document": ("record_id = ANY(%s)", [keys]),
        "instruments_instrument": ("exchange_id = 1 AND isin = %s", [isin]),
        "instruments_statusperiod": ("venue_id IN (1, 2) AND isin = %s", [isin]),
    }
    previous = records[-1].hash
    for table, source in sources.items():
        columns, rows = _rows(table, *source)
        numbers = [column for column in columns if column in SHIFTED or column == "id"]
        texts = [column for column in columns if any(isinstance(row[column], str) for row in rows)]
        copies = []
        for count, (other, other_name) in enumerate(others, 1):
            for row in rows:
                copy = row | {
                    column: row[column] + count * step for column in numbers if row[column] is not None
                }
                for column in texts:
                    copy[column] = (
                        row[column]
                        .replace(isin, other)
                        .replace(f" {isin[5:11]}", f" {other[5:11]}")
                        .replace(name, other_name)
                    )
                if copy.get("wkn"):
                    copy["wkn"] = other[5:11]
                if table == "journal_record":
                    copy["payload"] = chain.canonical(
                        json.loads(copy["payload"]) | {key: copy[key] for key in ("sequence", "thread")}
                    )
                    copy["hash"] = previous = chain.link(previous, copy["payload"])
                copies.append(list(copy.values()))
        insert_stored(table, columns, copies)
    with connection.cursor() as cursor:
        for table in KEYED:
            cursor.execute(f"SELECT setval('{table}_id_seq', max(id)) FROM {table}")
