"""Build the kernels, the dictionary and the compiled voices. All other settings are in pyproject.toml.

A kernel is any `.pyx` file under src/, or any `.py` file there whose first line starts with `# cython:`.
A line `# distutils: sources = src/sonorant/...` in it adds hand-written C, by its path from this folder.
"""

import compileall
import copy
import hashlib
import os
import subprocess
import sys
import threading
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SOURCES = Path("src")
DICTIONARY_BUILDER = Path("tools", "build_dictionary.py")
DICTIONARY = Path("sonorant", "formats", "dictionary.bin")
LEXICON = SOURCES / "sonorant" / "lexicon"  # its word lists and its finding of morphs go into the dictionary
SHARED = "sonorant._cython"  # Cython's support code, which would otherwise add 150 kB to every kernel
LIMITED_API = ("Py_LIMITED_API", "0x030B0000")  # one build serves Python 3.11 and every later one
TRANSLATING = threading.Lock()  # kernels are built side by side, and Cython is not thread-safe


def is_kernel(path: Path) -> bool:
    return path.suffix == ".pyx" or (path.suffix == ".py" and path.read_bytes().startswith(b"# cython:"))


def describe_kernel(path: Path) -> Extension:
    return Extension(
        ".".join(path.relative_to(SOURCES).with_suffix("").parts),
        [path.as_posix()],
        include_dirs=[path.parent.as_posix()],
        py_limited_api=True,
        depends=[header.as_posix() for header in sorted([*SOURCES.rglob("*.h"), *SOURCES.rglob("*.pxd")])],
    )


def compile_voices(root: Path) -> None:
    """The package that has just been built does this itself. The stamp keeps any other build from trusting its work."""
    sources = sorted(path for path in SOURCES.rglob("*") if path.suffix in (".py", ".pyx", ".toml", ".txt"))
    stamp = hashlib.sha256(b"".join(path.read_bytes() for path in sources if ".egg-info" not in str(path))).hexdigest()
    program = f"from sonorant.voices.cache import compile_shipped; compile_shipped({stamp!r})"
    subprocess.run([sys.executable, "-B", "-c", program], cwd=root, check=True)


class BuildKernelsAndData(build_ext):
    def run(self) -> None:
        dictionary = (SOURCES if self.inplace else Path(self.build_lib)) / DICTIONARY
        inputs = (DICTIONARY_BUILDER, LEXICON / "morphs.py", LEXICON / "affixes.py", *LEXICON.glob("data/*.txt"))
        changed = max(path.stat().st_mtime for path in inputs)
        if self.force or not dictionary.exists() or dictionary.stat().st_mtime < changed:
            subprocess.run([sys.executable, DICTIONARY_BUILDER, dictionary], check=True)
        folders = self.build_lib, self.build_temp
        if self.inplace:  # pip gives an editable install throwaway folders, and the next build would start afresh
            self.build_lib, self.build_temp = "build/in-place", "build/in-place-objects"
            compileall.compile_dir(SOURCES, quiet=2)  # as pip does for a wheel, for the cold start
        self.parallel = self.parallel or os.cpu_count()
        super().run()
        self.build_lib, self.build_temp = folders
        compile_voices(SOURCES if self.inplace else Path(self.build_lib))

    def build_extension(self, kernel: Extension) -> None:
        # Translating here, and not before setup(), keeps the generated C out of the sdist.
        with TRANSLATING:
            [translated] = cythonize(
                [kernel],
                build_dir="build/cython",
                include_path=[str(SOURCES)],
                language_level=3,
                shared_utility_qualified_name=SHARED,
            )
        kernel = copy.copy(kernel)
        kernel.sources = translated.sources
        kernel.depends = [*translated.depends, "setup.py"]
        kernel.define_macros = [*translated.define_macros, LIMITED_API]
        if self.compiler.compiler_type == "msvc":
            kernel.extra_compile_args = ["/O2"]
        else:
            kernel.extra_compile_args = ["-O3", "-fno-math-errno", "-g0"]
            kernel.extra_link_args = ["-Wl,-x" if sys.platform == "darwin" else "-s"]
            kernel.libraries = ["m"]
        super().build_extension(kernel)


setup(
    ext_modules=[
        Extension(SHARED, [], py_limited_api=True),
        *(describe_kernel(path) for path in sorted(SOURCES.rglob("*.py*")) if is_kernel(path)),
    ],
    cmdclass={"build_ext": BuildKernelsAndData},
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
