"""Builds the Go library into the package. The rest is in pyproject.toml."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist
from setuptools.errors import CompileError, PlatformError

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

HERE = Path(__file__).resolve().parent
# A source distribution carries the Go module in this folder. In a checkout it is the folder above.
CARRIED = "go"
MODULE = HERE / CARRIED if (HERE / CARRIED).is_dir() else HERE.parent
GO_FOLDERS = ("capacity", "fallback", "internal", "kernel", "python/bridge")


def find_go() -> str:
    """Return Go's path, if it has a C compiler to work with."""
    go = shutil.which("go")
    if go is None:
        raise PlatformError("building alphacap needs Go, which is not on the PATH: see https://go.dev/dl, or install a wheel")
    compiler = shlex.split(subprocess.check_output([go, "env", "CC"], text=True))[0]
    if shutil.which(compiler) is None:
        raise PlatformError(f"building alphacap needs a C compiler, and {compiler} is not on the PATH: install one, or set CC")
    return go


class BuildLibrary(build_ext):
    """The library is for ctypes, so it is tied to no version of Python."""

    def get_ext_filename(self, fullname: str) -> str:
        return os.path.join(*fullname.split(".")) + ".so"

    def build_extension(self, extension: Extension) -> None:
        if not (MODULE / "go.mod").is_file():
            raise PlatformError("building alphacap needs the whole repository, or a source distribution")
        library = Path(self.get_ext_fullpath(extension.name)).resolve()
        flags = ["-buildmode=c-shared", "-buildvcs=false", "-trimpath", "-ldflags=-s -w"]
        command = [find_go(), "build", *flags, "-o", str(library), "./python/bridge"]
        built = subprocess.run(command, cwd=MODULE, env={**os.environ, "CGO_ENABLED": "1", "GOWORK": "off"})
        if built.returncode != 0:
            raise CompileError("Go could not build alphacap's library; its message is above")
        library.with_suffix(".h").unlink(missing_ok=True)


class WheelForEveryPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        _, _, platform = super().get_tag()
        return "py3", "none", platform


class SourceWithGo(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        sources = [path for folder in GO_FOLDERS for path in (MODULE / folder).rglob("*") if is_go_source(path)]
        for source in [MODULE / "go.mod", MODULE / "go.sum", *sources]:
            copy = Path(base_dir, CARRIED, source.relative_to(MODULE))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)


def is_go_source(path: Path) -> bool:
    return path.suffix in (".go", ".s", ".h") and not path.name.endswith("_test.go")


setup(
    package_dir={"": "src"},
    packages=["alphacap"],
    package_data={"alphacap": ["py.typed"]},
    ext_modules=[Extension("alphacap.libalphacap", sources=[])],
    cmdclass={"build_ext": BuildLibrary, "bdist_wheel": WheelForEveryPython, "sdist": SourceWithGo},
)
