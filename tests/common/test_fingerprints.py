from phasebench.common.fingerprints import drop_outdated, fingerprint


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
