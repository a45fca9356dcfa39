"""Eight megabases of a person that are rich in repeats: beside Delly and dysgu, and with a real library's faults."""

import sys
from dataclasses import replace

from benchmarks.harness import Bench
from benchmarks.natural.tables import brief_table
from benchmarks.suites.person import scores_of


def run(bench: Bench) -> str:
    options = bench.natural
    if not (options.person and options.peers):
        print("the suite peers needs --person VCF and --peers; see docs/accuracy.md", file=sys.stderr)
        return ""
    options = replace(options, person=options.person[:1], genome="chr20:55-63", panel=None, real_library=True)
    return brief_table(scores_of(replace(bench, natural=options)))
