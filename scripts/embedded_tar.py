"""Reads a binary on standard input, and writes out the gzipped tar archive that is embedded in it, uncompressed."""
import re
import sys
import zlib

GZIP_START = b"\x1f\x8b\x08"
WITH_GZIP_HEADER = 16 + zlib.MAX_WBITS


def embedded_tar(binary: bytes) -> bytes:
    for match in re.finditer(GZIP_START, binary):
        try:
            content = zlib.decompressobj(WITH_GZIP_HEADER).decompress(binary[match.start():])
        except zlib.error:
            continue  # three bytes that only look like a header
        if content[257:262] == b"ustar":
            return content
    sys.exit("the input holds no gzipped tar archive")


if __name__ == "__main__":
    sys.stdout.buffer.write(embedded_tar(sys.stdin.buffer.read()))
