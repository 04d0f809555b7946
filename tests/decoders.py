#!/usr/bin/env python3
"""Test --decompress on many threads against one thread, and against other programs' decoders.

Each case joins some frames of random formats, and may cut the result short or damage a byte. Then:
- lines, numbers, offsets, messages and status do not depend on threads, chunks, or file or pipe;
- sound data gives its text, and every block of xz and bzip2 is found as a section;
- otherwise the status is 2, and no text before the fault is lost.
Some bzip2 texts are made so that each block has a false signature in its table of symbols.
"""
import argparse
import bz2
import lzma
import random
import re
import struct
import subprocess
import sys
import tempfile
import zlib
from dataclasses import dataclass
from pathlib import Path

BZIP2_SIGNATURES = (0x314159265359, 0x177245385090)


@dataclass
class Frame:
    format: str
    packed: bytes
    text: bytes
    blocks: int = 0  # that are sure to be found as sections


def through(command, data):
    return subprocess.run(command.split(), input=data, capture_output=True, check=True).stdout


def log_text(chance, size):
    words = [chance.randbytes(chance.randint(1, 6)).hex().encode() for _ in range(40)]
    lines, total = [], 0
    while total < size:
        padding = b" " * chance.choice([0, 0, 0, 4, 5, 259, 2000])
        lines.append(b" ".join(chance.choices(words, k=chance.randint(0, 12))) + padding + b"\n")
        total += len(lines[-1])
    return b"".join(lines)


def text_that_spells(chance, signature, size):
    """A bzip2 block lists its bytes as bits. Bytes 32 to 79 of this text make those bits the signature."""
    letters = [32 + i for i in range(48) if signature >> (47 - i) & 1]
    return b"".join(bytes(chance.sample(letters, len(letters))) + b"\n" for _ in range(size // len(letters)))


def count_signatures(packed):
    bits = format(int.from_bytes(packed, "big"), "b")
    return [bits.count(format(signature, "048b")) for signature in BZIP2_SIGNATURES]


def bzip2_frame(chance):
    size = chance.choice([0, 30, 150_000, 350_000])
    kind = chance.choice(["log", "log", "false signatures", "runs"])
    if kind == "false signatures":
        text = text_that_spells(chance, chance.choice(BZIP2_SIGNATURES), 250_000)
        packed = bz2.compress(text, 1)
        assert sum(count_signatures(packed)) == 7  # three blocks, a false one in each, and the end
        return Frame("bzip2", packed, text)
    if kind == "runs":  # more text than the finder expects
        text = (b"x" * 250 + b"\n") * (size // 20)
        return Frame("bzip2", bz2.compress(text, 1), text)
    text = log_text(chance, size)
    packed = bz2.compress(text, chance.choice([1, 1, 2]))
    return Frame("bzip2", packed, text, count_signatures(packed)[0])


def xz_frame(chance):
    text = log_text(chance, chance.choice([0, 30, 60_000, 200_000]))
    if chance.random() < 0.2:  # to be stored, not compressed
        text += chance.randbytes(80_000) + b"\n"
    block_size = chance.choice([5000, 70_000])
    check = chance.choice(["crc32", "crc64", "sha256"])
    packed = through(f"xz -0 -T{chance.randint(1, 2)} --block-size={block_size} --check={check}", text)
    return Frame("xz", packed, text, -(-len(text) // block_size))


def zstd_frame(chance):
    text = log_text(chance, chance.choice([0, 30, 300, 20_000, 300_000]))
    packed = through(chance.choice(["zstd -1", f"zstd -1 --stream-size={len(text)}"]), text)
    skippable = b"\x50*M\x18\x04\0\0\0\x28\xb5\x2f\xfd" * chance.randint(0, 1)
    return Frame("zstd", skippable + packed, text)


def bgzf_frame(chance):
    text = log_text(chance, chance.choice([0, 30, 5000, 60_000]))
    packer = zlib.compressobj(chance.choice([0, 1, 6]), wbits=-15)
    data = packer.compress(text) + packer.flush()
    header = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0" + struct.pack("<H", len(data) + 25)
    return Frame("gzip", header + data + struct.pack("<II", zlib.crc32(text), len(text)), text)


def gzip_frame(chance):
    text = log_text(chance, chance.choice([30, 400_000]))
    return Frame("gzip", through("gzip -1", text), text)


def lz4_frame(chance):
    text = log_text(chance, chance.choice([30, 200_000]))
    return Frame("lz4", through(chance.choice(["lz4 -B4", "lz4 -B4 -BD -BX"]), text), text)


MAKERS = {"bzip2": [bzip2_frame], "xz": [xz_frame], "zstd": [zstd_frame], "lz4": [lz4_frame],
          "zlib": [bgzf_frame, gzip_frame]}
DECODERS = {"gzip": lambda: zlib.decompressobj(31), "bzip2": bz2.BZ2Decompressor, "xz": lzma.LZMADecompressor}


def draw_frames(chance, makers):
    usual = chance.choice(makers)
    count = chance.randint(1, 3) if usual in (bzip2_frame, xz_frame, gzip_frame) else chance.randint(2, 14)
    return [(usual if chance.random() < 0.85 else chance.choice(makers))(chance) for _ in range(count)]


def text_before(frames, offset):
    """The text that another decoder makes of so many bytes, or at least that of the whole frames."""
    text = b""
    for frame in frames:
        if offset < len(frame.packed):
            if frame.format in DECODERS:
                decoder = DECODERS[frame.format]()
                text += decoder.decompress(frame.packed[:offset])
                while frame.format != "gzip" and (more := decoder.decompress(b"")):
                    text += more
            break
        text += frame.text
        offset -= len(frame.packed)
    return text


def numbered(text):
    lines, offset = [], 0
    for number, line in enumerate(text.split(b"\n")[:-1], 1):
        lines.append(b"%d:%d:%s\n" % (number, offset, line))
        offset += len(line) + 1
    return b"".join(lines)


def search(pdgrep, path, options, is_piped=False):
    with path.open("rb") as file:
        source = {"input": file.read()} if is_piped else {"stdin": file}
        done = subprocess.run([pdgrep, "--decompress", "-aUnb", "", *options], capture_output=True, timeout=120,
                              env={"LC_ALL": "C"}, **source)
    return done.returncode, done.stdout, done.stderr


def check_case(pdgrep, makers, seed, path):
    """Returns how many sections there were."""
    chance = random.Random(seed)
    frames = draw_frames(chance, makers)
    sound = b"".join(frame.packed for frame in frames)
    text = b"".join(frame.text for frame in frames)
    harm = chance.choice(["none", "cut", "damage"])
    # The first ten bytes are spared: without its signature, the file would be plain text.
    at = max(10, chance.choice([chance.randrange(len(sound)), len(sound) - chance.randint(1, 24)]))
    damaged = sound[:at] + bytes([sound[at] ^ 1 << chance.randrange(8)]) + sound[at + 1:]
    path.write_bytes({"none": sound, "cut": sound[:at], "damage": damaged}[harm])

    status, output, messages = serial = search(pdgrep, path, ["-j1"])
    for is_piped in (False, True):
        options = [f"-j{chance.randint(2, 5)}", f"--chunk-size={chance.choice([700, 5000, 300_000])}"]
        assert search(pdgrep, path, options, is_piped) == serial, f"{harm}: {options} differs from -j1"

    if harm == "none":
        assert serial == (0 if text else 1, numbered(text), b""), "the text is wrong"
        found = re.search(rb"sections: (\d+)", search(pdgrep, path, ["-j3", "--chunk-size=700", "--stats"])[2])
        sections = int(found[1]) if found else 0
        assert sections >= sum(frame.blocks for frame in frames), "a block was not found"
        return sections
    # A decoder may need the next few bytes to be sure of a symbol.
    assert output.startswith(numbered(text_before(frames, max(at - 8, 0)))), f"{harm}: text was lost"
    starts = [sum(len(frame.packed) for frame in frames[:i]) for i in range(1, len(frames))]
    spoils_signature = any(0 <= at - start <= 16 for start in starts)
    if status != 2 and not spoils_signature:
        assert harm == "damage" and output == numbered(text), f"{harm}: the fault was not reported"
    assert status != 2 or messages.count(b"\n") == 1, "there must be one message"
    return 0


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pdgrep", type=lambda name: Path(name).resolve())
    parser.add_argument("--cases", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    features = subprocess.check_output([options.pdgrep, "--version"], text=True).splitlines()[1].split()
    makers = [maker for feature in MAKERS if feature in features for maker in MAKERS[feature]]
    if not makers:
        print("decoders: skipped, since the build has none")
        return 0
    failed = sections = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(options.first, options.first + options.cases):
            try:
                sections += check_case(options.pdgrep, makers, seed, Path(folder, "packed"))
            except AssertionError as error:
                print(f"seed {seed}: {error}")
                failed += 1
    print(f"decoders: {options.cases - failed} passed, {failed} failed; {sections} sections in the sound files")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
