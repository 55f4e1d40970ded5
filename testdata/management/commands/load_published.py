"""`load_published [--remove]`."""

from testdata.management.bundle_command import BundleCommand


class Command(BundleCommand):
    help = "Load the results of five published papers. Running it again changes nothing."
    bundle = "published"
