"""Which release this is. An editable installation keeps its old metadata after an update, so the number is here."""

VERSION = "0.2.0"

EARLIER_VERSIONS = ("0.1.0",)
"""The earlier releases, oldest first.

Add the outgoing version whenever VERSION changes, or its archives count as of no known release.
"""
