"""What Binder's server is started with."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

START = Path(__file__).parents[1] / "binder" / "start"
HASWELL = "flags : sse4_2 fma movbe xsave avx f16c abm bmi1 avx2 bmi2"

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Binder runs Linux")


@pytest.mark.parametrize(
    ("processor", "target"),
    [
        (HASWELL, "x86-64-v3"),
        (HASWELL.replace("avx2", ""), "generic"),
        (HASWELL.replace("fma", "fma4"), "generic"),
        ("Features : fp asimd", "generic"),
        (None, "generic"),
    ],
)
def test_no_instruction_is_assumed_that_the_processor_lacks(tmp_path, processor, target):
    if processor is not None:
        (tmp_path / "cpuinfo").write_text(processor)
    environment = os.environ | {"CPUINFO": str(tmp_path / "cpuinfo")}
    command = ["bash", "-eu", START, "printenv", "NUMBA_CPU_NAME"]
    assert subprocess.check_output(command, env=environment, text=True).strip() == target


def test_each_process_is_held_to_the_memory_of_the_container():
    environment = os.environ | {"MEM_LIMIT": str(2**31)}
    command = ["bash", "-eu", START, "bash", "-c", "ulimit -d"]
    assert int(subprocess.check_output(command, env=environment)) == 2**21
