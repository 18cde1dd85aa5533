import pickle

import pytest

from phasebench.analysis import analyze
from phasebench.common.errors import Cause
from phasebench.common.messages import Message, Option, a_band, for_command
from phasebench.inference import InputError


@pytest.mark.parametrize(
    ("option", "argument", "flag"),
    [
        (Option("fs"), "`fs`", "--fs"),
        (Option("fs", "HZ"), "fs=HZ", "--fs HZ"),
        (Option("fs", {None: 256.0, "RESP": 128.0}), "fs={None: 256, 'RESP': 128}", "--fs 256,RESP=128"),
        (Option("drivers", ["ECG"]), "drivers=['ECG']", "--driver ECG"),
        (a_band((0.8, 2.5)), "band={'A': (0.8, 2.5)}", "--band A=0.8:2.5"),
        (a_band((1 / 28 / 3600, 1 / 20 / 3600)), "band={'A': ('20h', '28h')}", "--band A=20h:28h"),
    ],
)
def test_an_option_is_spelled_for_its_reader(option, argument, flag):
    message = Message("give ", option).about("A")
    assert (message, for_command(message)) == (f"give {argument}", f"give {flag}")


def test_a_refusal_keeps_its_cause_and_its_option_when_it_is_wrapped_and_sent():
    inner = InputError("give ", Option("fs"), cause=Cause.NO_PHASE)
    error = pickle.loads(pickle.dumps(InputError("channel A: ", inner)))
    assert (str(error), for_command(error), error.cause) == (
        "channel A: give `fs`",
        "channel A: give --fs",
        inner.cause,
    )


def test_a_name_that_looks_like_a_flag_stays_as_it_is():
    with pytest.raises(InputError, match="unknown channel 'a --fs 3'"):
        analyze({"x": [1.0, 2, 3], "y": [1.0, 2, 3]}, 1, channels=["a --fs 3", "x"])
