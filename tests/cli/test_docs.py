"""The README and the manual."""

import re

import pytest
from manual import check_commands
from support import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@each_page
def test_commands_give_the_output_shown(page):
    check_commands(page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([\w./-]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_reference_names_every_flag():
    reference = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    for command in re.findall(r"^  ([a-z][a-z-]+)", run("--help").stdout, re.MULTILINE):
        flags = re.findall(r"--[a-z-]+", run(command, "--help").stdout)
        assert [flag for flag in flags if flag not in reference] == []
