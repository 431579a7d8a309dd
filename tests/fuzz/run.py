"""Fuzz one parser with libFuzzer: `python3 tests/fuzz/run.py TARGET [SECONDS]`.

The corpus starts from the examples and the cases. An input that fails is left in tests/fuzz/artifacts.
"""

import argparse
import json
import os
import shutil
import subprocess
import zlib
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
COVERAGE = [
    "-Cpasses=sancov-module",
    "-Cllvm-args=-sanitizer-coverage-level=3",
    "-Cllvm-args=-sanitizer-coverage-inline-8bit-counters",
    "-Cllvm-args=-sanitizer-coverage-pc-table",
    "-Cllvm-args=-sanitizer-coverage-trace-compares",
]
LONGEST = {"expression": 200, "model": 4000, "csv": 1000, "spice": 3000}


def strings(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for member in value.values() if isinstance(value, dict) else value:
            yield from strings(member)


def samples() -> Iterator[tuple[str, str]]:
    """Each sample's target and text."""
    targets = {
        ".json": "model",
        ".csv": "csv",
        ".txt": "csv",
        ".lib": "spice",
        ".cir": "spice",
    }
    files = [(path.name, path.read_text()) for path in (ROOT / "examples").iterdir()]
    for path in (ROOT / "tests/cases").glob("*.json"):
        for case in json.loads(path.read_text()).values():
            model = case.get("model", "")
            files += case.get("files", {}).items()
            if isinstance(model, str):
                files.append(
                    ("model.json" if "{" in model[:40] else "model.cir", model)
                )
            else:
                files.append(("model.json", model))
                yield from (("expression", text) for text in strings(model))
    for name, content in files:
        text = content if isinstance(content, str) else json.dumps(content)
        yield targets.get(Path(name).suffix, "spice"), text


def build(target: str) -> Path:
    if not (HERE / "Cargo.lock").exists():
        shutil.copy(ROOT / "Cargo.lock", HERE)
    # Only the project's own crates are instrumented, which keeps the build and each run quick.
    layers = ["", "-expr", "-formats", "-model", "-lower", "-components", "-fuzz"]
    crates = [f"thermnet{layer}" for layer in layers]
    flags = [
        f"--config=profile.dev.package.{name}.rustflags={json.dumps(COVERAGE)}"
        for name in crates
    ]
    command = ["cargo", "build", "-Zprofile-rustflags", *flags, "--bin", target]
    subprocess.run(
        command, cwd=HERE, env=os.environ | {"RUSTC_BOOTSTRAP": "1"}, check=True
    )
    return HERE / "target/debug" / target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=LONGEST)
    parser.add_argument("seconds", nargs="?", default="600")
    arguments = parser.parse_args()
    corpus, artifacts = (
        HERE / "corpus" / arguments.target,
        HERE / "artifacts" / arguments.target,
    )
    for folder in corpus, artifacts:
        folder.mkdir(parents=True, exist_ok=True)
    for target, text in samples():
        if target == arguments.target:
            (corpus / f"seed-{zlib.crc32(text.encode()):08x}").write_text(text)
    options = [
        f"-max_total_time={arguments.seconds}",
        f"-max_len={LONGEST[arguments.target]}",
        f"-artifact_prefix={artifacts}/",
        "-timeout=30",
        "-print_final_stats=1",
    ]
    program = build(arguments.target)
    raise SystemExit(
        subprocess.run([program, *options, corpus], cwd=corpus, check=False).returncode
    )


if __name__ == "__main__":
    main()
