"""Fetches a pinned file or folder. Nothing reaches the data home before its checksum has matched."""

import gzip
import hashlib
import os
import tarfile
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from urllib.parse import quote

import pooch
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn

from bsnlp.datasets.catalog import Pin
from bsnlp.datasets.home import MissingDataError
from bsnlp.errors import InputError

# The largest folder, Cropinion's reviews, unpacks to under 2 MB.
MAX_FOLDER_BYTES = 64 * 2**20


def source_url(pin: Pin) -> str:
    """The pin's address on GitHub, or on the server in BSNLP_MIRROR, which must keep GitHub's paths."""
    mirror = os.environ.get("BSNLP_MIRROR", "").rstrip("/")
    if pin.kind == "folder":
        return f"{mirror or 'https://github.com'}/{pin.repository}/archive/{pin.commit}.tar.gz"
    return f"{mirror or 'https://raw.githubusercontent.com'}/{pin.repository}/{pin.commit}/{quote(pin.path)}"


def folder_checksum(folder: Path) -> str:
    """The SHA-256 of the folder's XML files as `sha256sum` would list them, sorted by relative path."""
    files = sorted((path.relative_to(folder).as_posix(), path) for path in folder.rglob("*.xml"))
    listing = "".join(f"{pooch.file_hash(str(path))}  {name}\n" for name, path in files)
    return hashlib.sha256(listing.encode()).hexdigest()


def download(pin: Pin, target: Path) -> None:
    """Fetch the pin, check it and move it to `target` in one step."""
    url = source_url(pin)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        staging = TemporaryDirectory(dir=target.parent, prefix=".download-")
    except OSError as error:
        raise InputError(
            f"Cannot write to {target.parent} ({error.strerror}). "
            "Set data_home or BSNLP_DATA to a writable folder."
        ) from error
    with staging as folder:
        fetched = Path(folder, "fetched")
        try:
            _fetch(url, fetched, target.name)
            if pin.kind == "folder":
                fetched = _unpack(fetched, pin.path)
        except (OSError, EOFError, tarfile.TarError) as error:  # the errors of `requests` are OSErrors
            raise MissingDataError(
                f"Could not download {url} ({error}). Try again, or point data_home or BSNLP_DATA at a copy."
            ) from error
        checksum = folder_checksum(fetched) if pin.kind == "folder" else pooch.file_hash(str(fetched))
        if checksum != pin.sha256:
            raise InputError(
                f"{url} has the checksum {checksum}, not {pin.sha256}, so it was discarded. "
                f"Try again, or put a copy that you trust at {target}."
            )
        if pin.kind == "gzip":
            fetched.write_bytes(gzip.compress(fetched.read_bytes(), mtime=0))
        try:
            fetched.replace(target)
        except OSError:
            if not target.exists():  # else another process was first with the same folder
                raise


def _fetch(url: str, path: Path, label: str) -> None:
    columns = TextColumn("{task.description}", markup=False), BarColumn(), DownloadColumn()
    with Progress(*columns, console=Console(stderr=True)) as progress:
        bar = _Bar(progress, f"Downloading {label}")
        pooch.HTTPDownloader(progressbar=bar, chunk_size=2**14)(url, str(path), None)


class _Bar:
    """A Rich progress bar behind the four tqdm members that pooch uses."""

    def __init__(self, progress: Progress, label: str) -> None:
        self.total = 0
        self._progress = progress
        self._task = progress.add_task(label, total=None)

    def update(self, size: int) -> None:
        self._progress.update(self._task, total=self.total or None, advance=size)

    def reset(self) -> None:
        if self.total:  # without a stated length, the running count is all there is to show
            self._progress.reset(self._task)

    def close(self) -> None:
        self._progress.refresh()


def _unpack(archive: Path, inner: str) -> Path:
    """Copy the XML files below `inner` out of an archive, ignoring links and paths that lead out."""
    folder = archive.with_name("unpacked")
    folder.mkdir()
    size = 0
    with tarfile.open(archive, "r|gz") as members:
        for member in members:
            path = PurePosixPath(*PurePosixPath(member.name).parts[1:])
            plain = member.isfile() and ".." not in path.parts and not {"\\", ":"} & set(member.name)
            if not (plain and path.suffix == ".xml" and path.is_relative_to(inner)):
                continue
            size += member.size + tarfile.BLOCKSIZE
            if size > MAX_FOLDER_BYTES:
                raise tarfile.TarError(f"it unpacks to more than {MAX_FOLDER_BYTES >> 20} MB")
            content = members.extractfile(member)
            assert content is not None
            copy = folder / path.relative_to(inner)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content.read())
    return folder
