import pytest

import sonorant
from sonorant.core.placing import Outline


def test_a_tree_that_does_not_fit_its_segments_is_refused():
    [phrase] = sonorant.analyze("The old man sat.").phrases
    del phrase.segments[-3:]
    with pytest.raises(ValueError, match="do not match"):
        Outline(phrase)
