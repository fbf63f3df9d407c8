"""Prove the dimension count in the paper's 12 cones: python -m benchmarks.proofs [--write]

With --write, the proofs that ship with the package are replaced.
"""

import sys
import time

import explorer
from explorer.experiments.paper import REPORTED
from explorer.experiments.proofs import PATH, proofs_json, prove_count


def main() -> None:
    print("| n | d | Theorem 1 | Proved simplicial | Dimension, one atom later | Seconds |")
    print("|--:|--:|--:|--:|--:|--:|")
    proofs = {}
    for n, d in REPORTED:
        started = time.process_time()
        proofs[n, d] = proof = prove_count(n, d)
        seconds = time.process_time() - started
        theorem = explorer.thresholds(explorer.MomentCone(n, d)).theorem
        count = proof.atoms if proof.simplicial else "not proved"
        print(f"| {n} | {d} | {theorem} | {count} | {proof.next_dimension} | {seconds:.2f} |")
    if "--write" in sys.argv:
        PATH.write_text(proofs_json(proofs), encoding="utf-8")


if __name__ == "__main__":
    main()
