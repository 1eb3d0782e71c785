"""The one set of sentences from which the summary, the body and the captions are written."""
