"""Measuring recordings: pitch, alignment and Klatt parameters. It needs the `lab` extra."""
