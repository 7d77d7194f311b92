"""Documents as GitHub's parser and the three TeX engines read them."""

import html
import re
import shutil
import subprocess
import unicodedata

import pytest
from references import EXAMPLES

import zsym

WORDS = "«Grüße» Łęczyca ¡señor! 5 µm ½ § Þórður œuvre"
SHEET = f"""title = '{WORDS}'
[[problem]]
task = 'inverse'
transform = 'z/((z-1)(z-0.25))'
method = 'residues'
"""


@pytest.mark.parametrize("engine", ["pdflatex", "lualatex", "xelatex"])
def test_each_engine_prints_the_same_words(engine, command, tmp_path):
    if not (shutil.which(engine) and shutil.which("pdftotext")):
        pytest.skip(f"{engine} or pdftotext is not installed")
    if engine == "lualatex" and not subprocess.getoutput("kpsewhich luaotfload.sty"):
        pytest.skip("LuaLaTeX's font loader is not installed")
    (tmp_path / "a.toml").write_text(SHEET, encoding="utf-8")
    assert command("solve", tmp_path / "a.toml", "-o", tmp_path / "a.tex")[0] == 0
    options = ["-interaction=nonstopmode", "-halt-on-error"]
    subprocess.run([engine, *options, "a.tex"], cwd=tmp_path, check=True, capture_output=True)
    assert b"Missing character" not in (tmp_path / "a.log").read_bytes()
    text = subprocess.check_output(["pdftotext", "a.pdf", "-"], cwd=tmp_path).decode()
    assert unicodedata.normalize("NFKC", WORDS) in unicodedata.normalize("NFKC", text)


@pytest.mark.parametrize("sheet", ["transforms", "sampling", "loops"])
def test_markdown_survives_githubs_parser(sheet, command):
    cmarkgfm = pytest.importorskip("cmarkgfm")
    text = command("solve", EXAMPLES / f"{sheet}.toml", "--format", "markdown")[1]
    page = html.unescape(cmarkgfm.github_flavored_markdown_to_html(text))
    formulas = re.findall(r"\$\$.*?\$\$|(?<!\\)\$.*?\$", text, re.DOTALL)
    assert len(formulas) > 50 and [f for f in formulas if f not in page] == []


def test_the_checker_reads_guarded_subscripts():
    text = zsym.inverse("z/((z-1)(z-0.25))").markdown()
    assert "|_ {z = 1}" in text and not zsym.check_working(text).answer
    spoiled = text.replace("|_ {z = 1}", "|_ {z = 3}")
    (line,) = zsym.check_working(spoiled).answer
    assert "z = 3" in spoiled.split("\n")[line - 1]
