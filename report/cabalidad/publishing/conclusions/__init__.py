"""Decides what an analysis shows. Nothing here is a sentence: the paper is written from these conclusions."""
