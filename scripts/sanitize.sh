#!/usr/bin/env bash
# Builds the kernel with AddressSanitizer and UndefinedBehaviorSanitizer, and runs its tests.
# It needs GCC on Linux. Usage: scripts/sanitize.sh PYTHON, from the project's root.
set -euo pipefail
python=$(realpath --no-symlinks "$1")
site=$PWD/build/sanitized

"$python" -m pip install --quiet --no-deps --upgrade --target "$site" \
  --config-settings=build-dir=build/sanitized-kernel \
  --config-settings=cmake.define.OOFSG_SANITIZE=ON .

# -S and -P keep the ordinary build, and the checkout, out of the import path.
PYTHONPATH=$site:$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
LD_PRELOAD="$(c++ -print-file-name=libasan.so) $(c++ -print-file-name=libstdc++.so)"
export PYTHONPATH LD_PRELOAD ASAN_OPTIONS=detect_leaks=0:quarantine_size_mb=32 OOFSG_EXAMPLES=0.2
"$python" -S -P -c 'import oofsg._kernel as k; assert b"__asan" in open(k.__file__, "rb").read()'

# These take the widest loops that the processor has. A test of subtrees goes through all widths.
"$python" -S -P -m pytest --capture=sys \
  tests/kernel tests/mining/test_{exactness,methods,shortcuts}.py \
  tests/mining/test_subtrees.py::test_{subtrees_find_all_but_the_single_edges,damaged_flat_graphs_are_refused} \
  tests/mining/test_looking_ahead.py::test_{maximal_patterns_are_those_of_the_definition,a_damaged_state_is_refused} \
  tests/mining/test_closed_pruning.py::test_a_closure_takes_one_step \
  tests/mining/test_containing.py::test_{symmetries_that_the_test_of_codes_cannot_settle,the_work_follows_the_answer} \
  tests/mining/test_graphlets.py::test_induced_counts_are_those_of_brute_force \
  tests/mining/test_motifs.py::test_a_random_network_keeps_what_it_must \
  tests/matching/test_orbits.py::test_orbits_are_those_of_the_definition \
  tests/findings/test_choosing.py::test_{shuffles_beyond_one_group_and_lists_beyond_one_byte,the_kernel_checks_its_arrays,ties_with_the_best_score_do_not_grow}
OOFSG_VECTORS=portable OOFSG_EXAMPLES=0.05 "$python" -S -P -m pytest --capture=sys tests/mining/test_methods.py
