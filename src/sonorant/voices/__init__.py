"""The shipped voices, each a folder of text files, and the code that reads any voice."""
