"""Run the examples in the manual, and check that it covers what is public."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import glucopi
from glucopi.cli import main
from tests.builders import hill_analysis
from tests.shared_data import ROOT
from tests.test_public_api import ATTRIBUTES, CSV_COLUMNS, FLAGS, INSPECT_KEYS, keys_in

PAGES = ("api.md", "cli.md", "compare.md", "reference.md", "saved-analyses.md")
MANUAL = (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
EXAMPLE = re.compile(r"^```(pycon|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def run_python(block, names):
    report = []
    examples = doctest.DocTestParser().get_doctest(block, names, "manual", None, 0)
    runner = doctest.DocTestRunner(verbose=False, optionflags=LOOSELY)
    runner.run(examples, out=report.append, clear_globs=False)
    assert not runner.failures, "".join(report)
    return examples.globs


def run_console(block, capsys):
    for step in re.split(r"^\$ glucopi ", block, flags=re.MULTILINE)[1:]:
        line, _, expected = step.partition("\n")
        command, _, target = line.partition(" > ")
        status = main(shlex.split(command))
        output = capsys.readouterr().out
        assert status == ('"error"' in expected), line
        if target:
            Path(target).write_text(output, encoding="utf-8")
        else:
            assert doctest.OutputChecker().check_output(expected, output, LOOSELY), output


@pytest.mark.parametrize("name", PAGES)
def test_the_examples_give_the_output_that_is_shown(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    blocks, names = EXAMPLE.findall(page(name)), {}
    assert blocks
    for language, block in blocks:
        if language == "pycon":
            names = run_python(block, names)
        else:
            run_console(block, capsys)


def undocumented(words, *pages):
    code = " ".join(re.findall(r"`([^`\n]+)`", " ".join(map(page, pages))))
    return set(words) - set(re.findall(r"[\w-]+", code))


def test_every_public_name_and_attribute_is_documented():
    attributes = " ".join(ATTRIBUTES.values()).split()
    assert undocumented([*glucopi.__all__, *attributes], "api.md") == set()


def test_every_flag_key_and_column_is_documented():
    keys = keys_in(glucopi.summarize(hill_analysis()))
    flags = " ".join(FLAGS.values()).split()
    assert undocumented([*flags, *INSPECT_KEYS.split(), *CSV_COLUMNS.split()], "cli.md") == set()
    assert undocumented((key.split(".")[-1] for key in keys), "cli.md", "api.md") == set()


@pytest.mark.parametrize("path", MANUAL, ids=lambda path: path.name)
def test_every_link_leads_to_a_file_and_a_heading(path):
    links = re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", path.read_text(encoding="utf-8"))
    for target, anchor in links:
        linked = path.parent / (target or path.name)
        assert linked.is_file(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def figures_in(text, row):
    """The first figure of each cell of a table's row, without its sign."""
    line = next(line for line in text.splitlines() if line.startswith(f"| {row}"))
    return re.findall(r"\| −?(\d\.\d\d)", line)


@pytest.mark.parametrize(
    ("in_readme", "on_page"),
    [("Size of the rank", "2-hour OGTT glucose"), ("AUC, 17", "Type 2 later, within")],
)
def test_the_readme_repeats_the_figures_of_the_validation_page(in_readme, on_page):
    repeated = figures_in(MANUAL[0].read_text(encoding="utf-8"), in_readme)
    assert len(repeated) == 4
    assert repeated == figures_in(page("validation.md"), on_page)[:4]


@pytest.mark.parametrize("name", ["analyze", "example_export", "save", "summarize"])
def test_the_examples_in_the_docstrings_hold(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    docstring = getattr(glucopi, name).__doc__
    assert ">>>" in docstring
    run_python(docstring, {})
