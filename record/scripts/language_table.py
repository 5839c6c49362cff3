"""Derives data/languages.tsv from the ISO 639-2 list of Debian's iso-codes.

Usage, from this crate's folder:
python3 scripts/language_table.py ISO_639-2.JSON > data/languages.tsv
"""

import json
import sys
from pathlib import Path


def main() -> None:
    print("# MARC code\tother codes\tnames\t(written by scripts/language_table.py)")
    for language in json.loads(Path(sys.argv[1]).read_text("utf-8"))["639-2"]:
        code = language.get("bibliographic", language["alpha_3"])
        if len(code) != 3:
            continue
        others = {language["alpha_3"], language.get("alpha_2", code)} - {code}
        print(code, " ".join(sorted(others)), language["name"], sep="\t")


if __name__ == "__main__":
    main()
