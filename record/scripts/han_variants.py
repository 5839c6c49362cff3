"""Derives data/han_variants.txt from the Unihan database in Debian's unicode-data.

Usage, from this crate's folder:
python3 scripts/han_variants.py Unihan_Variants.txt.bz2 > data/han_variants.txt
"""

import bz2
import sys

# Specialized semantic variants are left out: they agree in only some of their senses.
KINDS = {"kSemanticVariant", "kZVariant"}


def character(code: str) -> str:
    return chr(int(code.split("<")[0].removeprefix("U+"), 16))


def main() -> None:
    variants: dict[str, set[str]] = {}
    with bz2.open(sys.argv[1], "rt", encoding="utf-8") as lines:
        for line in lines:
            if not line.startswith("U+"):
                continue
            code, kind, others = line.rstrip("\n").split("\t")
            if kind in KINDS:
                for other in others.split():
                    first, second = sorted([character(code), character(other)])
                    variants.setdefault(first, set()).add(second)
    print("# A character, then its variants (written by scripts/han_variants.py).")
    print("# From the Unihan database, © Unicode, Inc., under the Unicode License.")
    for first, later in sorted(variants.items()):
        print(first + "".join(sorted(later)))


if __name__ == "__main__":
    main()
