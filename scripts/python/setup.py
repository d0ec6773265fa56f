"""Builds the wheel of sweepkit, with the sweep binary in it."""

import os
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

HERE = Path(__file__).resolve().parent
VERSION_VARIABLE = "github.com/sweep/sweep/sweep/internal/machine.wheelVersion"


class BuildWithBinary(build_py):
    """Compiles sweep into the package."""

    def run(self) -> None:
        super().run()
        if shutil.which("go") is None:
            raise SystemExit("building sweepkit needs Go and a C compiler; a wheel needs neither")
        folder = HERE if self.editable_mode else Path(self.build_lib).resolve()
        flags = f"-s -w -X {VERSION_VARIABLE}={self.distribution.get_version()}"
        command = ["go", "build", "-buildvcs=false", "-ldflags", flags, "-o", str(folder / "sweepkit" / "bin" / "sweep"), "."]
        subprocess.run(command, cwd=HERE.parents[1], env={**os.environ, "CGO_ENABLED": "1"}, check=True)


class ForOnePlatform(Distribution):
    """Says that the package holds machine code."""

    def has_ext_modules(self) -> bool:
        return True


class ForAnyPython(bdist_wheel):
    """Says that the machine code needs no one version of Python."""

    def get_tag(self) -> "tuple[str, str, str]":
        return "py3", "none", super().get_tag()[2]


setup(
    packages=["sweepkit"],
    package_dir={"sweepkit": os.path.relpath(HERE / "sweepkit")},
    package_data={"sweepkit": ["py.typed"]},
    distclass=ForOnePlatform,
    cmdclass={"build_py": BuildWithBinary, "bdist_wheel": ForAnyPython},
)
