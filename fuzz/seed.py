#!/usr/bin/env python3
"""Fills fuzz/corpus/ from the project's cases, manual and examples. Needs Python 3.11."""

import hashlib
import re
import struct
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main():
    for path in ROOT.glob("tests/cases/*.toml"):
        for case in tomllib.loads(path.read_text("utf-8")).values():
            add_case(case)
    for path in ROOT.glob("docs/*.md"):
        for source in re.findall(r"```brink.*?\n(.*?)```", path.read_text("utf-8"), re.S):
            add_source(source)
    for path in ROOT.glob("examples/*.brink"):
        add_source(path.read_text("utf-8"))
    # Flags, address, length, number, total and family, then the byte of the payload.
    add("uf2", b"".join(struct.pack("<6IB", 0x2000, 256 * n, 256, n, 2, 7, n) for n in (0, 1)))
    add("parse", bytes(32))


def add_case(case):
    source = case.get("source") or "section a { %s } output a;" % case.get("body", "")
    add_source(source)
    if "bytes" in case:
        add("read_back", source.encode() + b"\0" + bytes.fromhex(case["bytes"]))
    if "lines" in case:
        records = "\n".join(case["lines"]).encode()
        add("records", records)
        add("read_back", source.encode() + b"\0" + records)
    for text in case.get("text", {}).values():
        if text.startswith((":", "S")):
            add("records", text.encode())


def add_source(source):
    add("delbin" if re.search(r"\bstruct\b", source) else "source", source.encode())
    if "input" in source:
        add("read_back", source.encode() + bytes(65))


def add(target, data):
    folder = ROOT / "fuzz" / "corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


main()
