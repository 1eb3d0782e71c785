"""The general reader of tables laid out for people."""
