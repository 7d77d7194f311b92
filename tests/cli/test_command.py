import json
import os
import signal
import subprocess
import sys

import pytest
from references import EXAMPLES

from zsym.sheets import files, pdf
from zsym.sheets.catalogue import TASKS

ZSYM = [sys.executable, "-m", "zsym"]


def test_an_argument_may_start_with_a_minus(command):
    status, out, _ = command("inverse", "-z/(z-0.5)", "--answer-only")
    assert status == 0 and "−0.5ᵏ" in out and "Check" not in out


def test_digits(command):
    assert "0.3678794" in command("c2d", "1/(s+1)", "--period", 1, "--digits", 7)[1]


@pytest.mark.parametrize(("claim", "status"), [("2^k", 0), ("3^k", 1), ("2^", 2)])
def test_a_claim_sets_the_status(command, claim, status):
    assert command("inverse", "z/(z-2)", "--claim", f"sequence={claim}")[0] == status


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["inverse", "z/(z-"], "character"),
        (["inverse"], "TRANSFORM|transform"),
        (["invert", "z"], "inverse"),
        (["solve", "missing.toml"], "missing.toml"),
        (["inverse", "1/z", "-o", "answer.xyz"], "ending"),
    ],
)
def test_bad_input_has_status_two_and_a_cause(command, arguments, words):
    status, _, err = command(*arguments)
    assert status == 2 and any(word in err for word in words.split("|")) and "Traceback" not in err


@pytest.mark.parametrize("task", TASKS)
def test_every_task_has_help_with_an_example(command, task):
    name = task.replace("_", "-")
    status, out, _ = command(name, "--help")
    assert status == 0 and f"zsym {name} " in out.partition("Example")[2]


def test_check_sums_up_several_files(command, tmp_path):
    status, out, _ = command("check", EXAMPLES / "tour.toml", EXAMPLES / "working.md")
    assert status == 1 and "Summary of 2 files" in out
    (tmp_path / "prose.md").write_text("No mathematics.")
    status, out, err = command("check", tmp_path / "prose.md")
    assert status == 2 and "nothing to check" in out + err


@pytest.mark.parametrize(
    ("show", "present", "absent"),
    [
        ("questions", "Given", "Answer"),
        ("answers", "Answer", "Given"),
        ("solutions", "Check", "Unsolved"),
    ],
)
def test_three_documents_from_one_sheet(command, show, present, absent):
    out = command("solve", EXAMPLES / "tour.toml", "--show", show)[1]
    assert present in out and absent not in out


def test_the_ending_picks_the_format_and_figures_lie_beside(command, tmp_path):
    for name in ("a.json", "a.tex"):
        assert command("inverse", "z/(z-2)", "-o", tmp_path / name)[0] == 0
    assert json.loads((tmp_path / "a.json").read_text())["format"] == 1
    assert "a-figure-1.pdf" in (tmp_path / "a.tex").read_text()
    assert (tmp_path / "a-figure-1.pdf").read_bytes().startswith(b"%PDF")


def test_a_pdf(command, tmp_path, pdflatex):
    assert command("jury", "z^2 - 0.5", "-o", tmp_path / "a.pdf")[0] == 0
    assert [p.read_bytes()[:4] for p in tmp_path.iterdir()] == [b"%PDF"]


def test_without_tex_html_is_offered(command, tmp_path, monkeypatch):
    monkeypatch.setattr(pdf.shutil, "which", lambda name: None)
    status, _, err = command("jury", "z", "-o", tmp_path / "a.pdf")
    assert status == 2 and "html" in err.lower()


def test_the_input_is_never_overwritten(command, tmp_path):
    working = tmp_path / "working.md"
    working.write_text("1 + 1 = 2")
    assert command("check", working, "-o", working)[0] == 2
    assert working.read_text() == "1 + 1 = 2"


def test_a_failed_write_leaves_the_old_file(command, tmp_path, monkeypatch):
    def disk_full(*arguments):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.txt").write_text("old")
    monkeypatch.setattr(files.os, "replace", disk_full)
    status, _, err = command("jury", "z", "-o", tmp_path / "a.txt")
    assert status == 2 and "No space" in err
    assert [p.read_text() for p in tmp_path.iterdir()] == ["old"]


def test_a_console_that_is_not_utf8():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    out = subprocess.check_output([*ZSYM, "inverse", "1/(z^2+1)"], env=environment)
    assert out.isascii() and b"delta(k)" in out and b"?" not in out


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*ZSYM, "table"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and pipes")
def test_ctrl_c_is_quiet(tmp_path):
    os.mkfifo(tmp_path / "sheet.toml")
    arguments = [*ZSYM, "solve", tmp_path / "sheet.toml"]
    running = subprocess.Popen(
        arguments,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    # The write returns once zsym is reading, so its handler is in place.
    (tmp_path / "sheet.toml").write_text(
        "[[problem]]\ntask='stable_range'\nloop='K z^-150/(z-0.5)'"
    )
    running.send_signal(signal.SIGINT)
    assert (running.communicate()[1], running.returncode) == (b"", 130)


def test_completion_knows_tasks_and_methods(command):
    assert "_ZSYM_COMPLETE" in command("completion", "bash")[1]
    for words, wanted in (("zsym inv", "inverse"), ("zsym c2d x --method tu", "tustin")):
        request = {"COMP_WORDS": words, "COMP_CWORD": str(words.count(" "))}
        environment = os.environ | request | {"_ZSYM_COMPLETE": "bash_complete"}
        assert wanted in subprocess.check_output(ZSYM, env=environment, text=True)


def test_the_command_starts_without_sympy():
    probe = "import sys, zsym.cli.main; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", probe]).returncode == 0
