"""The examples in the README and the manual are run, and their output is compared."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.tools import ROOT, invoke

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(*languages):
    chosen = [page for page in PAGES if any(blocks(page, each) for each in languages)]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: page.name)


@pages_with("console", "pycon")
def test_examples_give_the_output_shown(page, tmp_path, monkeypatch):
    """A line of three dots stands for any output. A `cat` shows a file, and here makes it."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    for block in blocks(page, "console"):
        for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
            if command.startswith("cat "):
                Path(command[4:]).write_text(expected, "utf-8")
                continue
            done = subprocess.run(
                command,
                shell=True,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
            )
            assert doctest.OutputChecker().check_output(expected, done.stdout, doctest.ELLIPSIS), (
                done.stdout
            )
    session = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed


@pages_with("toml")
def test_manifests_build(page, tmp_path):
    for block in blocks(page, "toml"):
        (tmp_path / "coeffgen.toml").write_text(block, "utf-8")
        assert " 0 written" not in invoke("build", tmp_path / "coeffgen.toml").stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
