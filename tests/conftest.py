import shutil
import subprocess

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from zsym.cli.main import run

matplotlib.use("Agg")
_PATIENT = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=150, derandomize=True, **_PATIENT)
settings.register_profile("long", max_examples=6000, **_PATIENT)
settings.load_profile("quick")


@pytest.fixture
def command(capsys):
    """Run zsym in this process; gives the status, the output and the errors."""

    def invoke(*arguments):
        status = run([str(argument) for argument in arguments])
        return (status, *capsys.readouterr())

    return invoke


@pytest.fixture
def pdflatex():
    """Compile a file; gives the log."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")

    def compile_file(path):
        arguments = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", path.name]
        done = subprocess.run(arguments, cwd=path.parent, capture_output=True)
        log = done.stdout.decode("latin-1")
        assert done.returncode == 0, log[-1500:]
        return log

    return compile_file
