"""Derives data/marc8.tsv by running every MARC-8 code through yaz-iconv.

Usage, from this crate's folder: python3 scripts/marc8_table.py > data/marc8.tsv
"""

import itertools
import subprocess

ESCAPE = b"\x1b"
BACK_TO_ASCII = ESCAPE + b"(B"
GRAPHIC = range(0x21, 0x7F)
# A mark moves behind this base letter, which tells it from a spacing character.
BASE = "x"
SEPARATOR = "<=>"
# yaz-iconv drops a three-byte code that straddles two of its 64-byte reads.
PROBE_WIDTH = 16
SINGLE_BYTE_SETS = "Egbp2NQ34S"
# Older UNIMARC files use this set, which is built like ANSEL.
ISO_5426 = "P"
ANSEL_CONTROLS = [0x88, 0x89, 0x8D, 0x8E]


def convert(probes: list[bytes], encoding: str) -> list[str]:
    reset = BACK_TO_ASCII if encoding == "marc8" else b""
    ending = reset + (BASE + SEPARATOR).encode()
    output = subprocess.run(
        ["yaz-iconv", "-f", encoding, "-t", "utf8"],
        input=b"".join((probe + ending).ljust(PROBE_WIDTH) for probe in probes),
        capture_output=True,
        check=True,
    ).stdout
    answers = output.decode().split(SEPARATOR)[:-1]
    return [answer.lstrip(" ") for answer in answers]


def print_rows(final: str, codes: list[bytes], escape: bytes) -> None:
    encoding = "iso5426" if final == ISO_5426 else "marc8"
    answers = convert([escape + code for code in codes], encoding)
    for code, text in zip(codes, answers, strict=True):
        if len(text) != 2 or BASE not in text:
            continue
        is_mark = text[0] == BASE
        character = text[1] if is_mark else text[0]
        seven_bit = bytes(byte & 0x7F for byte in code).hex().upper()
        print(f"{final}\t{seven_bit}\t{ord(character):04X}" + "\tmark" * is_mark)


def main() -> None:
    print("# set\tcode\tUnicode\t(written by scripts/marc8_table.py)")
    print_rows("E", [bytes([code]) for code in ANSEL_CONTROLS], b"")
    for final in SINGLE_BYTE_SETS:
        codes = [bytes([code]) for code in GRAPHIC]
        print_rows(final, codes, ESCAPE + b"(" + final.encode())
    print_rows(ISO_5426, [bytes([code + 0x80]) for code in GRAPHIC], b"")
    eacc = [bytes(code) for code in itertools.product(GRAPHIC, GRAPHIC, GRAPHIC)]
    print_rows("1", [b"!# "] + eacc, ESCAPE + b"$1")


if __name__ == "__main__":
    main()
