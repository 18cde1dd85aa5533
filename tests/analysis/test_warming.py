"""Compiling ahead of the first analysis."""

import os
import subprocess
import sys

import numpy as np
import pytest

from support import BIN, FS, breath_and_heart


@pytest.mark.slow
def test_an_analysis_of_two_signals_compiles_nothing_once_the_cache_is_warmed(tmp_path):
    np.save(tmp_path / "record.npy", breath_and_heart()[1])

    def said(cache, *command):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / cache)}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True).stderr

    analyze = BIN / "phasebench", "analyze", "record.npy", "--fs", str(FS), "--out", "out"
    said("warmed", sys.executable, "-m", "phasebench.analysis.warming")
    assert "is compiling" not in said("warmed", *analyze)
    assert "is compiling" in said("cold", *analyze)
