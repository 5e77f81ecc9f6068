"""`sonorant trees`: print or draw the J-tree and the A-tree of each sentence."""

import os
from argparse import Namespace

from sonorant.apps.streams import STANDARD, check_not_audio, check_output, get_text
from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file
from sonorant.pipeline.trees import draw_all, trees

_NOT_DRAWN = (".png", ".pdf", ".jpg", ".jpeg", ".eps", ".wav")


def run(options: Namespace) -> None:
    check_output(options.output, options.file, options.tree, options.lexicon)
    extension = os.path.splitext(options.output or "")[1].lower()
    if extension in _NOT_DRAWN:
        raise SonorantError(f"cannot write {options.output}: trees are drawn as .svg, or else written as text")
    check_not_audio(options.output, "the notation of trees")
    how = {name: getattr(options, name) for name in ("context", "literal", "punctuation", "lexicon")}
    sentences = trees(get_text(options), tree=options.tree is not None, **how)
    if not sentences:
        raise SonorantError("the text has no words, and so no trees")
    if extension == ".svg":
        made = draw_all(sentences)
    else:
        made = str(sentences[0]) + "".join("\n" + str(sentence).partition("\n")[2] for sentence in sentences[1:])
    if options.output in (None, STANDARD):
        print(made, end="")
    else:
        with atomic_file(options.output) as file:
            file.write(made.encode())
