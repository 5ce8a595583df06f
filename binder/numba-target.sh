# numba files its cache by processor, and an image is built on one machine and run on another.
# x86-64-v3 keeps the vector instructions that "generic" would give up. A processor that lacks one
# of them would crash on that code, so it compiles its own.
export NUMBA_CPU_NAME=x86-64-v3
for instruction in avx avx2 bmi1 bmi2 f16c fma abm movbe xsave; do
  grep -qsw "$instruction" "${CPUINFO:-/proc/cpuinfo}" || NUMBA_CPU_NAME=generic
done
export NUMBA_CPU_FEATURES=""
