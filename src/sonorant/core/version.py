"""The release's number, which the package and the files that it writes both give."""

VERSION = "0.1.0"
