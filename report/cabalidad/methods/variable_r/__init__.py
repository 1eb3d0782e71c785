"""Methods built on growth rates by age, which need no stable population."""
