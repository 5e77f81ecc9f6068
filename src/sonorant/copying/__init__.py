"""A recording to parameters that can be edited, or to another pitch. See docs/copy.md and docs/repitch.md."""
