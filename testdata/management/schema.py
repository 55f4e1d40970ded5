"""Bringing the database up to this version of the program."""

from django.core.management import call_command

from testdata.analyses.summary import rebuild


def prepare_database() -> None:
    call_command("migrate", interactive=False, verbosity=0)
    rebuild()
