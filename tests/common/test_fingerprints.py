import pytest

from phasebench.common.fingerprints import STAGES, drop_outdated, fingerprint, source_hash, source_hashes


def test_only_an_outdated_result_is_dropped(tmp_path):
    old, current, theirs = (tmp_path / name for name in (fingerprint(1), fingerprint(2), "notes"))
    for folder in (old, current, theirs):
        folder.mkdir()
        (folder / "outcome.json").touch()
    files = {tmp_path / ".DS_Store", tmp_path / fingerprint(3)}
    for file in files:
        file.touch()
    drop_outdated(tmp_path, [current])
    assert set(tmp_path.iterdir()) == {current, theirs, *files}


SOURCE = '''"""A module."""
LIMIT = 3
"""Its reason."""
TEXT = """
printed
"""
class Thing:
    def size(self):
        """Of one
        thing."""
        # A remark.
        return LIMIT
'''


@pytest.mark.parametrize("word", ["module", "reason", "thing", "remark", "3", "printed", "return"])
def test_prose_is_no_part_of_the_code(word):
    before, after = (
        source_hash(text.encode(), ".py")
        for text in (SOURCE, SOURCE.replace(word, "assert" if word == "return" else "4"))
    )
    assert (before == after) == (word in ("module", "reason", "thing", "remark"))


def test_every_start_of_a_path_in_the_stages_names_a_file():
    for start in " ".join(STAGES.values()).split():
        assert any(path.startswith(start) for path in source_hashes()), start
