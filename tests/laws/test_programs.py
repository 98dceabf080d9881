"""Whole programs: a result depends on its arguments alone, whatever the process did before."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from ..functions import NUMERICAL
from ..manual import ROOT
from ..programs import KINDS, Caller, setting_for

# Beside each length at which a method, or what is kept, changes.
SHORT = [1, 2, 5, 8, 9, 17, 33, 64, 129, 193, 256, 257, 401, 449, 512, 513, 641, 1000]
LONG = [2049, 4096, 5003, 2**14 + 1, 40_001, 70_000]


def run_programs(lengths, count, threads=0):
    """Gives the names of the functions that were called."""
    called = set()

    class Program(RuleBasedStateMachine):
        @initialize(seed=st.integers(0, 2**32))
        def begin(self, seed):
            self.setting, self.made = setting_for(lengths, seed), []

        @rule(kind=st.sampled_from(KINDS), seed=st.integers(0, 2**32))
        def make_calls(self, kind, seed):
            """Several of one kind, since those are the likeliest to meet."""
            rng = np.random.default_rng([seed, len(self.made)])
            for _ in range(8):
                call = getattr(Caller(self.setting, rng), kind)()
                result = call.run()
                miss = np.abs(call.miss(result)).max()
                assert miss <= call.allowed, call
                self.made.append((call, result))
                called.add(call.name)

        @precondition(lambda self: self.made)
        @rule(back=st.integers(1, 20))
        def repeat_a_call(self, back):
            call, result = self.made[-min(back, len(self.made))]
            assert np.array_equal(call.run(), result), call

        def teardown(self):
            """All the calls again, backward."""
            made = getattr(self, "made", [])[::-1]
            with ThreadPoolExecutor(threads or 1) as pool:
                again = (pool.map if threads else map)(lambda pair: pair[0].run(), made)
                for (call, result), repeated in zip(made, again, strict=True):
                    assert np.array_equal(repeated, result), call

    # A shorter program would meet another process, so shrinking one could mislead.
    chosen = settings(max_examples=count, stateful_step_count=20, phases=[Phase.generate])
    run_state_machine_as_test(Program, settings=chosen)
    return called


def test_short_programs():
    assert run_programs(SHORT, 60) | {"plan"} == NUMERICAL


@pytest.mark.slow
def test_long_programs_on_several_threads_with_a_full_table(run):
    source = f"""
        import sys, numpy as np, numbadlt as nd
        sys.path.insert(0, {str(ROOT)!r})
        from tests import conftest
        from tests.laws import test_programs
        from numbadlt._runtime import setup_cache

        for n in range(400, 0, -1):
            nd.djt(nd.dlt(np.ones(n)), 1 / n, 0)
        assert setup_cache.bytes_used() > 0.8 * setup_cache.BYTES
        test_programs.run_programs(test_programs.SHORT, 30, threads=4)
        test_programs.run_programs(test_programs.LONG, 6, threads=4)
    """
    run(source, MALLOC_PERTURB_="85")  # glibc then overwrites what is freed
