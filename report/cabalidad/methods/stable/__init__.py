"""Methods for one census that assume a stable population."""
