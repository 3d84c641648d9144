#!/usr/bin/env python3
"""Fails if a crate depends on a higher layer, or if heatbem-quadrature gets a heavy dependency.

    python3 .ci/layers.py [WORKSPACE]
"""

import json
import subprocess
import sys
from pathlib import Path

# Lowest first. A crate may depend only on crates of earlier rows, also in its tests.
LAYERS = [
    ["heatbem-quadrature"],
    ["heatbem-kernels"],
    ["heatbem-mesh"],
    ["heatbem-operators"],
    ["heatbem-assembly"],
    ["heatbem-estimators"],
    ["heatbem-shifts"],
    ["heatbem-adaptivity"],
    ["heatbem"],
    ["heatbem-formats", "heatbem-report"],
    ["heatbem-run"],
    ["heatbem-cli"],
    ["heatbem-python"],
    ["heatbem-examples", "heatbem-benches"],
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}

# All that a user of the lowest layer may have to link. Naming what is allowed keeps out every crate for
# linear algebra, parsing or plotting, which a list of forbidden names would not.
LOWEST = LAYERS[0][0]
LIGHT = {"libm", "thiserror"}


def cargo(workspace: Path, *arguments: str) -> str:
    done = subprocess.run(["cargo", *arguments], cwd=workspace, stdout=subprocess.PIPE, encoding="utf-8")
    if done.returncode != 0:
        sys.exit(f"error: cargo {arguments[0]} failed")
    return done.stdout


def direct_dependencies(workspace: Path) -> dict[str, set[str]]:
    """Each member's dependencies of every kind and for every target, optional ones too."""
    members = json.loads(cargo(workspace, "metadata", "--no-deps", "--format-version=1"))["packages"]
    return {member["name"]: {used["name"] for used in member["dependencies"]} for member in members}


def linked_crates(workspace: Path, crate: str) -> set[str]:
    """What `crate` brings into a program, directly or not. Procedural macros run only in the compiler."""
    flags = ["--edges=normal,build,no-proc-macro", "--target=all", "--all-features", "--prefix=none"]
    tree = cargo(workspace, "tree", "--package", crate, *flags)
    return {line.split()[0] for line in tree.splitlines() if line} - {crate}


def layer_faults(dependencies: dict[str, set[str]]) -> list[str]:
    faults = []
    for crate, used in sorted(dependencies.items()):
        if crate not in LEVEL:
            faults.append(f"{crate} has no layer; add it to LAYERS")
            continue
        for other in sorted(used & LEVEL.keys()):
            if LEVEL[other] >= LEVEL[crate]:
                faults.append(f"{crate} depends on {other}, which is not in a lower layer")
    return faults


def weight_faults(linked: set[str]) -> list[str]:
    heavy = ", ".join(sorted(linked - LIGHT))
    return [f"{LOWEST} pulls in {heavy}; only {', '.join(sorted(LIGHT))} are allowed"] if heavy else []


def main() -> int:
    workspace = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent
    dependencies = direct_dependencies(workspace)
    # A wrong layer often closes a cycle, on which `cargo tree` would fail with a less helpful message.
    faults = layer_faults(dependencies) or weight_faults(linked_crates(workspace, LOWEST))
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    if not faults:
        print(f"{len(dependencies)} crates depend only on lower layers.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
