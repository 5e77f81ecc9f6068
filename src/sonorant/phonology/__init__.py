"""From pronounced words to the prosodic tree: MITalk's PHONO1 and PHONO2, and YorkTalk's syllables."""

from sonorant.phonology.rule_switches import PhonologyRules
from sonorant.phonology.tree import build_tree

__all__ = ["PhonologyRules", "build_tree"]
