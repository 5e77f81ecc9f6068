"""Pictures, fit to print. matplotlib is imported only when one is drawn. See docs/pictures.md."""
