"""The target that Binder's kernels are compiled for."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

START = Path(__file__).parents[1] / "binder" / "start"
HASWELL = "flags : sse4_2 fma movbe xsave avx f16c abm bmi1 avx2 bmi2"


@pytest.mark.skipif(not shutil.which("bash"), reason="Binder's scripts need bash")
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
