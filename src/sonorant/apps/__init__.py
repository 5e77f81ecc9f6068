"""The commands, the server and the screen-reader module. They speak through the public names and `pipeline`."""
