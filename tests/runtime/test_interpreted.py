"""NUMBA_DISABLE_JIT=1: kernels and the twins of the intrinsics, as plain Python, against the compiled ones."""

import json
import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from junctura.graph.building import plain_wide, wide
from junctura.runtime import interpreted, intrinsics, plain_intrinsics
from support.chain import contents
from support.clones import sam_pair, write_bam
from support.files import random_dna, write_fasta
from support.running import run
from support.samples import insertion, inversion, reads_of

RUN_ALL = """
import json, sys
from junctura_tools.junctura import main
sys.exit(max(main([*words, "--debug"]) for words in json.loads(sys.argv[1])))
"""
WORDS = st.integers(0, 2**64 - 1) | st.sampled_from([0, 1 << 63, 2**64 - 1])


def interpret(commands):
    command = [sys.executable, "-c", RUN_ALL, json.dumps(commands, default=str)]
    return subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)


def assert_same_outputs(folder, *commands):
    for number, words in enumerate(commands):
        run(*words, "-o", folder / "compiled" / f"p{number}")
    done = interpret([[*words, "-o", folder / "plain" / f"p{number}"] for number, words in enumerate(commands)])
    assert done.returncode == 0, done.stderr
    assert contents(folder / "plain") == contents(folder / "compiled")
    return contents(folder / "plain")


def test_tools_write_the_same_files(tmp_path):
    bases = random_dna(200, "interpreted")
    reference = write_fasta(tmp_path / "reference.fa", {"c": f"{bases[:150]}NN{bases[150:]}"})
    read = f"r\t16\tc\t1\t60\t80M\t*\t0\t0\t{bases[:80]}\t{'I' * 70}{'#' * 10}"
    reads = write_bam(tmp_path / "reads.bam", [read], {"c": 200})
    molecule = [line for i in range(5) for line in sam_pair(f"r{i}", 900 * i, "BX:Z:AAAA-1", "c")]
    linked = write_bam(tmp_path / "linked.bam", molecule, {"c": 5000})
    outputs = assert_same_outputs(
        tmp_path,
        ["trim", reads],
        ["build-graph", reference, "--min-count", "1", "-k", "33"],
        ["index-bwt", reference],
        ["reconstruct-clones", linked],
    )
    assert outputs["p1.graph.json"]["counts"]["solid_kmers"] == 200 - 2 * 32


@pytest.mark.slow
def test_a_whole_call_is_the_same(tmp_path):
    bases = random_dna(1500, "x")
    planted = [insertion(400, random_dna(80, "y")), inversion(bases, 700, 760), inversion(bases, 950, 1200)]
    reads = reads_of(tmp_path / "reads", {"c": bases}, planted, depth=16)
    reference = write_fasta(tmp_path / "reference.fa", {"c": bases})
    outputs = assert_same_outputs(tmp_path, ["call", "-r", reference, "--reads", *reads])
    assert outputs["variants.vcf.gz"].count(b"\tPASS\t") == len(planted)


def test_there_is_nothing_to_compile():
    assert "nothing is compiled while NUMBA_DISABLE_JIT is set" in interpret([["compile"]]).stderr


def arithmetic(small, words, numbers, stored):
    """Each line would go wrong with numpy's own integers."""
    stored[0] = small[0] << 4 | small[1]
    stored[1] = ~small[0]
    return small[0] << 8, small[0] - small[1], words[0] * words[1], words[0] >> numbers[0], numbers[1] << 40 >> 40


COMPILED_ARITHMETIC = numba.njit(arithmetic)


@given(st.binary(min_size=2, max_size=2), WORDS, WORDS, st.integers(0, 63), st.integers(-(2**63), 2**63 - 1))
def test_integers_behave_as_when_compiled(small, word, other, shift, number):
    arrays = np.frombuffer(small, np.uint8), np.array([word, other], np.uint64), np.array([shift, number])
    plain, compiled = np.zeros((2, 2), np.uint8)
    assert interpreted.as_kernel(arithmetic)(*arrays, plain) == COMPILED_ARITHMETIC(*arrays, compiled)
    assert plain.tolist() == compiled.tolist()


def using_intrinsics(of):
    def use(data, word, start, end):
        of.store_word(data, start, word)
        of.copy_bytes(data, start + 3, data, start, end - start)
        found = of.find_byte(data, 1, start, end)
        return of.load_word(data, end), found, of.count_ones(word), of.count_trailing_zeros(word)

    return use


def using_kmers(of):
    def use(kmer, data, code, k):
        kmer, other = of.first_bases(kmer, k), of.first_bases(of.load_kmer(kmer, data, 3), k)
        moved = of.append(kmer, code, k), of.prepend(kmer, code, k), of.drop_first(kmer), of.other_strand(kmer, k)
        return moved, of.smaller(kmer, other), of.is_less(kmer, other), of.is_same(kmer, other)

    return use


COMPILED_INTRINSICS, COMPILED_KMERS = numba.njit(using_intrinsics(intrinsics)), numba.njit(using_kmers(wide))


@given(st.lists(st.integers(0, 7), min_size=32, max_size=32), WORDS, st.integers(0, 12), st.integers(0, 12))
def test_the_intrinsics_agree_with_their_twins(data, word, start, length):
    plain, compiled = np.array([data, data], np.uint8)
    others = np.uint64(word), start, start + length
    assert using_intrinsics(plain_intrinsics)(plain, *others) == COMPILED_INTRINSICS(compiled, *others)
    assert plain.tolist() == compiled.tolist()


@given(WORDS, WORDS, st.binary(min_size=19, max_size=19), st.integers(0, 3), st.integers(33, 63))
def test_wide_kmers_agree_with_their_twins(low, high, data, code, k):
    arguments = (np.uint64(low), np.uint64(high)), np.frombuffer(data, np.uint8), code, k
    assert using_kmers(plain_wide)(*arguments) == COMPILED_KMERS(*arguments)
