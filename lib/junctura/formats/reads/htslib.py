"""Has htslib turn CRAM or SAM into a BAM stream.

It runs in a process of its own, because pysam holds the GIL and writes its errors straight to standard error.
"""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from junctura.errors import DataError, JuncturaError, KilledError
from junctura.formats.quiet_htslib import quiet_htslib
from junctura.formats.reference import Reference
from junctura.formats.sniffing import Format, sniff
from junctura.formats.streams import CUT_SHORT, InputStream
from junctura.runtime.cleanup import child_process, temporary_folder
from junctura.runtime.resources import Resources

# The fields of a CRAM, as htslib numbers them. Its qualities take as long to decode as all the rest.
OF_READS, QUALITIES = 0x12FF, 0x400

_RUN_SAMTOOLS = """
import sys, pysam
try:
    getattr(pysam, sys.argv[1])(*sys.argv[2:], catch_stdout=False)
except pysam.SamtoolsError as error:
    sys.exit(str(error))
"""
_CRAM_HEADER_START = 26
_LEAST_FREE_BYTES = 1 << 20


def peek_cram_header(stream: InputStream, resources: Resources) -> str:
    import pysam

    length = int.from_bytes(stream.peek(_CRAM_HEADER_START + 4)[_CRAM_HEADER_START:], "little")
    with temporary_folder(resources.scratch_folder()) as folder:
        (folder / "start.cram").write_bytes(stream.peek(_CRAM_HEADER_START + length + 1024))
        try:
            with (
                quiet_htslib(),
                pysam.AlignmentFile(str(folder / "start.cram"), check_sq=False, ignore_truncation=True) as cram,
            ):
                return str(cram.header)
        except (OSError, ValueError) as error:
            raise DataError(stream.path, CUT_SHORT, "header") from error


@contextlib.contextmanager
def as_bam(
    stream: InputStream, reference: Reference | None, resources: Resources, fields: int = 0, fasta: Path | None = None
) -> Iterator[InputStream]:
    """The alignments as a BAM stream. If htslib fails, its reason replaces the reader's.

    `fields` are those of a CRAM that are needed, or 0 for all.
    `fasta` is a copy of the reference that `write_fasta` has made already.
    """
    is_cram = sniff(stream) is Format.CRAM
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(temporary_folder(resources.scratch_folder()))
        messages = stack.enter_context(resources.scratch_file())
        read_end, write_end = os.pipe()
        command = ["view", "-u", "--output-fmt", "bam", "-o", f"/dev/fd/{write_end}"]
        if is_cram and reference:
            if not fasta:
                reference.write_fasta(fasta := folder / "reference.fa")
            command += ["--reference", str(fasta)]
        command += ["--threads", str(resources.threads)] if resources.threads > 1 else []
        if is_cram and fields:
            command += ["--input-fmt-option", f"required_fields={fields}", "--input-fmt-option", "decode_md=0"]
        # With REF_PATH unset, htslib would look for a missing reference on the internet.
        environment = {"REF_PATH": str(folder / "%s"), **os.environ, "TMPDIR": str(folder)}
        process = stack.enter_context(
            child_process(
                [sys.executable, "-P", "-c", _RUN_SAMTOOLS, *command, "-"],
                stdin=subprocess.PIPE,
                stdout=messages,
                stderr=messages,
                pass_fds=[write_end],
                env=environment,
            )
        )
        os.close(write_end)
        faults: list[DataError] = []
        threading.Thread(target=_feed, args=(stream, process.stdin, faults), daemon=True).start()
        try:
            with InputStream(Path(f"/dev/fd/{read_end}")) as decoded:
                yield decoded
            process.wait()
        except DataError as error:
            faults.append(DataError(stream.path, error.cause, error.place))
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(5)
        finally:
            os.close(read_end)
        if status := process.poll():
            messages.seek(0)
            said = messages.read().decode(errors="replace")
            raise _blame_machine(stream.path, status, said, folder) or _explain(stream.path, said, is_cram, reference)
        if faults:
            raise faults[0]


def _feed(stream: InputStream, pipe: IO[bytes], faults: list[DataError]) -> None:
    with contextlib.suppress(BrokenPipeError, ValueError), pipe:
        try:
            pipe.writelines(stream.chunks())
        except DataError as error:
            faults.append(error)


def _blame_machine(path: Path, status: int, messages: str, folder: Path) -> JuncturaError | None:
    """A full disk may also have swallowed the messages."""
    if -status in (signal.SIGKILL, signal.SIGTERM, signal.SIGXCPU):
        return KilledError(f"the process that decodes {path}", -status)
    is_full = re.search(
        "No space left|File too large|quota exceeded|Couldn't write to intermediate|File write failed", messages
    )
    if is_full or shutil.disk_usage(folder).free < _LEAST_FREE_BYTES:
        return JuncturaError(f"{folder.parent} has no room to decode {path}; choose another --tmp-dir")
    return None


def _explain(path: Path, messages: str, is_cram: bool, reference: Reference | None) -> DataError:
    if is_cram and "reference" in messages.lower():
        advice = f"{reference.path} is not that reference" if reference else "give it with -r"
        return DataError(path, f"decoding this CRAM needs the reference that it was made with; {advice}")
    reason = messages.strip().partition("\n")[0]
    return DataError(path, f"the alignments cannot be read; the file may be cut short or damaged ({reason})")
