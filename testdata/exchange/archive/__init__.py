"""Backups: the whole site in one ZIP file that either database can take in.

    manifest.json        the format, the migrations applied, the columns, and a checksum of the rest
    tables/MODEL.jsonl   one row a line, as a JSON list, in the order of the primary key
    files/NAME           the uploads

Tables are read and written through the models as those migrations left them, never through the
current ones. So a later version restores an archive at its own state and then migrates it, like
any other database. For that to hold, a released migration is never edited, squashed or removed.
"""
