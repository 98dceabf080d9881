"""Every example in the docstrings and the manual."""

import doctest
import re
from pathlib import Path

import numpy as np
import pytest

import numbadlt as nd

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FUNCTIONS = [name for name in nd.__all__ if name.islower() and not name.startswith("_")]


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_docstring(name):
    text = getattr(nd, name).__doc__
    test = doctest.DocTestParser().get_doctest(text, {"nd": nd, "np": np}, name, None, 0)
    outcome = doctest.DocTestRunner().run(test)
    assert outcome.attempted
    assert not outcome.failed
    assert f"`{name}(" in (ROOT / "docs" / "api.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_check_themselves(page, run):
    assert all("assert " in example for example in examples(page))
    run("\n".join(examples(page)))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_solver_matches_the_exact_solution(run):
    printed = run((ROOT / "docs" / "burgers.py").read_text(encoding="utf-8")).stdout
    assert float(printed.split()[-1]) < 1e-8  # the time steps' error, of order dt^2
