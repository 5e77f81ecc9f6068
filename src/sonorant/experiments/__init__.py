"""Listening tests: their design, their running and their analysis. See docs/experiments.md."""
