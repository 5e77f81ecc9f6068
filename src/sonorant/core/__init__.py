"""The types that join the stages, and the small tools that every layer uses. It imports no other layer."""
