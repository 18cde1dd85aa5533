"""The settings of a tuned method share work, and get what each would get alone."""

import numpy as np
import pytest

from phasebench.common.sharing import shared, sharing
from phasebench.evaluation.methods import lasso
from phasebench.inference import infer
from support import FS, phases


def test_only_the_same_data_and_settings_share_a_result_and_only_within_it():
    data = np.arange(6.0).reshape(3, 2)
    with sharing():
        first = shared(object, data, 1)
        assert shared(object, data[:3], 1) is first
        others = shared(object, data, 2), shared(object, data[:2], 1), shared(object, data.reshape(2, 3), 1)
        assert len({shared(object, data + k, 1) for k in range(1, 9)}) == 8  # Freed memory would be used again.
    assert first not in (*others, shared(object, data, 1))


@pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")
def test_each_setting_gives_what_it_gives_alone():
    data = phases(200)

    def strengths():
        for window, order, constant in ((w, k, c) for w in (25, 50) for k in (1, 2) for c in (0.1, 3)):
            settings = {"window": window, "order": order}
            yield infer(data, FS, propagation="paper", pw=constant, **settings).coupling().strength.tolist()
            yield lasso.run(data, FS, settings | {"penalty": constant, "overlap": 1}, [])["coupling"].strength.tolist()

    alone = list(strengths())
    with sharing():
        assert list(strengths()) == alone and len(set(map(tuple, alone))) == len(alone)
