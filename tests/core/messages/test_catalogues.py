"""Every message has a sound translation, and the tool that says so notices each kind of fault."""

import pytest

import catalogues
import source_messages

SOUND = 'Message("scale.marks", "Only {count} of 10 marks were found.", count=3)'
CHINESE = "10 条刻线中只找到 {count} 条。"


def test_every_message_is_translated_and_every_sentence_is_a_message():
    assert list(catalogues.problems()) == []


class Project:
    """A package with one module and one catalogue."""

    def __init__(self, package):
        self.module, self.po = package / "scale.py", package / "locale/zh/LC_MESSAGES/scales.po"
        package.mkdir()
        self.write(SOUND)
        catalogues.update()
        self.change_catalogue('\nmsgstr ""\n\n', f'\nmsgstr "{CHINESE}"\n\n')

    def write(self, source):
        self.module.write_text(source + "\n", encoding="utf-8")

    def change_catalogue(self, old, new):
        text = self.po.read_text(encoding="utf-8")
        assert old in text
        self.po.write_text(text.replace(old, new), encoding="utf-8")

    @property
    def problems(self):
        return "\n".join(catalogues.problems())


@pytest.fixture
def project(tmp_path, monkeypatch):
    for module in (catalogues, source_messages):
        monkeypatch.setattr(module, "ROOT", tmp_path)
        monkeypatch.setattr(module, "PACKAGES", [tmp_path / "scales"])
    monkeypatch.setattr(catalogues, "names", list)
    project = Project(tmp_path / "scales")
    assert project.problems == ""
    return project


@pytest.mark.parametrize(
    ("added", "problem"),
    [
        ('Message("Marks", "Marks")', "scale.py:2: Marks: its id should be like"),
        ('Message("scale.marks", "Marks")', "scale.py:1 has other English under this id"),
        ('Message("scale.a", "At {place}", where=1)', "scale.a: its arguments are not those of its gaps"),
        ('plural("scale.a", "a mark", "marks", count=2)', "a plural must show its count"),
        ('Message("scale.a", "{x:.1f} or {x:.2f}", x=1)', "scale.a: one argument is printed in two ways"),
        ('Message("scale.a", "Marks")', "scales.po: scale.a: is not in its catalogue"),
        ('print("No marks were found.")', "scale.py:2: is no message"),
        ('print(f"{count} marks")', "scale.py:2: is no message"),
        ('Message("scale.a", "{what}", what="no sound mark")', "scale.py:2: is no message"),
    ],
)
def test_a_fault_in_the_source_is_listed(project, added, problem):
    project.write(f"{SOUND}\n{added}")
    assert problem in project.problems


def test_a_message_in_a_script_needs_its_translation_too(project):
    project.module.with_suffix(".js").write_text('t("page.save", "Save")', encoding="utf-8")
    assert "pages.po: page.save: is not in its catalogue" in project.problems


def test_a_message_whose_id_is_computed_is_refused(project):
    project.write('Message(f"scale.{kind}", "Marks")')
    with pytest.raises(SystemExit, match=r"scale\.py:1"):
        list(catalogues.problems())


@pytest.mark.parametrize(
    ("translation", "problem"),
    [
        ("", "has no translation"),
        ("10 条刻线中只找到几条。", "its translation has other gaps"),
        ("12 条刻线中只找到 {count} 条。", "its translation has other numbers"),
        ("Only {count} of 10.", "its translation is not Chinese"),
    ],
)
def test_a_fault_in_a_translation_is_listed(project, translation, problem):
    project.change_catalogue(CHINESE, translation)
    assert project.problems.endswith(f"scales.po: scale.marks: {problem}")


@pytest.mark.parametrize(
    "added", ['send("GO TO zero now")  # no message', '"""A docstring is no message."""', 'key = "marks"']
)
def test_text_for_programs_needs_no_translation(project, added):
    project.write(f"{SOUND}\n{added}")
    assert project.problems == ""


def test_a_reworded_message_must_have_its_translation_checked(project):
    project.write(SOUND.replace("found", "seen"))
    assert "is not in its catalogue" in project.problems
    catalogues.update()
    assert "was reworded" in project.problems


def test_a_message_that_has_left_the_source_keeps_its_translation_for_stored_records(project):
    project.write("")
    catalogues.update()
    assert project.problems == "" and CHINESE in project.po.read_text(encoding="utf-8")
    project.write(SOUND)
    catalogues.update()
    assert project.problems == ""
