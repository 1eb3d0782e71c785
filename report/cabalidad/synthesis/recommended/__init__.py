"""One figure to publish for each question, with its interval and the reasons for it."""
