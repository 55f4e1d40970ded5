"""`load_examples [--remove]`."""

from testdata.management.bundle_command import BundleCommand


class Command(BundleCommand):
    help = "Load a small synthetic campaign that fills every chart. It is labelled as synthetic."
    bundle = "examples"
