"""Intonation from Junction Grammar: a J-tree, written or handed in, to an A-tree and a contour.

Nothing here is imported until it is asked for.
"""
