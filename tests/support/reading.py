"""Opens files of reads as the tools do, and writes small SAM files."""

from junctura.formats.reads.sources import open_samples
from junctura.formats.samples import Sample
from junctura.runtime.resources import Resources


def open_sample(*paths, name=None, mates=(), reference=None):
    [reads] = open_samples([Sample(name, tuple(paths), mates)], reference, Resources(1))
    return reads


def fragments_of(reads, **options):
    """The bases of each pair or single read, as a tuple."""
    found = []
    for batch in reads.batches(**options):
        for read, follows_mate in enumerate(batch.follows_mate):
            found.append((*(found.pop() if follows_mate else ()), batch.sequence(read)))
    return found


def write_sam(path, records, header=""):
    """`records` are tuples of the eleven fields and any tags."""
    path.write_text(f"@HD\tVN:1.6\n{header}" + "".join("\t".join(map(str, record)) + "\n" for record in records))
    return path


def unmapped_pair(name, pair, *tags, flag=0):
    return [
        (name, own + flag, "*", 0, 0, "*", "*", 0, 0, bases, "*", *tags)
        for own, bases in zip((77, 141), pair, strict=True)
    ]
