"""Holds a reader for each format of records. Each gives only the columns asked for, a few megabytes at a time."""
