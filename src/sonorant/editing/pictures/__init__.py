"""Pictures of a text, a file or edited speech. Each finds what is to be shown, and draws it with `plots`."""
