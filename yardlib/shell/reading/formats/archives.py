"""Unpack zip, gzip, bzip2, xz and tar in memory, within one limit for all that a file holds."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any

from yardlib.errors import YardError
from yardlib.shell.reading.options import MAX_UNPACKED_BYTES
from yardlib.words import text

MAX_MEMBERS = 20_000
_MAX_DEPTH = 4
_STREAMS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, EOFError, OSError)
_OFFICE_MEMBERS = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}


def unpack(name: str, content: bytes) -> Iterator[tuple[str, bytes, bool]]:
    """Each file's name and content, and whether it stands alone rather than in an archive."""
    try:
        yield from _Unpacker(name).files(name, content, 0, True)
    except YardError:
        raise
    except (*_DAMAGE, NotImplementedError, ValueError) as error:
        raise YardError(
            text("{file}: the archive is damaged or cut off ({cause})", file=name, cause=error)
        ) from None


class _Unpacker:
    def __init__(self, name: str) -> None:
        self.name, self.bytes_left, self.members_left = name, MAX_UNPACKED_BYTES, MAX_MEMBERS

    def files(
        self, name: str, content: bytes, depth: int, alone: bool
    ) -> Iterator[tuple[str, bytes, bool]]:
        if depth > _MAX_DEPTH:
            raise YardError(text("{file}: archives lie too deep in it; unpack it", file=self.name))
        if content.startswith((b"Rar!\x1a", b"7z\xbc\xaf\x27\x1c")):
            raise YardError(
                text("{file}: a RAR or 7z archive cannot be read; unpack it first", file=name)
            )
        for mark, opener in _STREAMS.items():
            if re.match(mark, content):
                yield from self.files(
                    name, self.read(opener(io.BytesIO(content))), depth + 1, alone
                )
                return
        if content[257:262] == b"ustar" and b"\x00" in content[:257]:
            members = self.tar_members(content)
        elif content.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not _is_workbook(name, content):
            members = self.zip_members(content)
        else:
            yield name, content, alone
            return
        for member, unpacked in members:
            yield from self.files(f"{name}/{member}", unpacked, depth + 1, False)

    def zip_members(self, content: bytes) -> Iterator[tuple[str, bytes]]:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in sorted(archive.infolist(), key=lambda member: member.filename):
                if member.flag_bits & 1:
                    raise YardError(
                        text("{file}: the archive has a password; unpack it first", file=self.name)
                    )
                if not member.is_dir():
                    yield _member_name(member), self.read(archive.open(member))

    def tar_members(self, content: bytes) -> Iterator[tuple[str, bytes]]:
        with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
            for member in sorted(archive, key=lambda member: member.name):
                if member.isfile() and (stream := archive.extractfile(member)):
                    yield member.name.removeprefix("./"), self.read(stream)

    def read(self, stream: IO[bytes]) -> bytes:
        """A member, counted as it unpacks: the size that an archive states may be false."""
        chunks = []
        self.members_left -= 1
        with stream:
            while min(self.bytes_left, self.members_left) >= 0 and (chunk := stream.read(2**22)):
                chunks.append(chunk)
                self.bytes_left -= len(chunk)
        if min(self.bytes_left, self.members_left) < 0:
            raise YardError(
                text(
                    "{file}: the archive unpacks past the limit of {size:g} GiB or {files:,} "
                    "files; unpack it first",
                    file=self.name,
                    size=MAX_UNPACKED_BYTES / 2**30,
                    files=MAX_MEMBERS,
                )
            )
        return b"".join(chunks)


def _is_workbook(name: str, content: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = archive.namelist()
    except zipfile.BadZipFile:
        return not name.lower().endswith(".zip")
    return any(name in _OFFICE_MEMBERS or name.startswith("xl/worksheets/") for name in names)


def _member_name(member: zipfile.ZipInfo) -> str:
    """Russian Windows writes names in CP866 and macOS in UTF-8, and neither says so."""
    if member.flag_bits & 0x800:
        return member.filename
    written = member.orig_filename.encode("cp437")
    try:
        return written.decode()
    except UnicodeDecodeError:
        return written.decode("cp866")
