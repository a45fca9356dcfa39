# docker build --tag junctura:0.2.0 .
# The base may be any Debian or Ubuntu that has Python 3.11 or later, with its venv module.
ARG BASE=docker.io/library/python:3.11-slim-bookworm
FROM $BASE

# Nextflow needs ps.
RUN command -v ps || { apt-get update && apt-get install -y --no-install-recommends procps && rm -r /var/lib/apt/lists; }

COPY pyproject.toml setup.py README.md LICENSE /source/
COPY lib /source/lib
COPY schemas /source/schemas
COPY tools /source/tools
RUN python3 -m venv /opt/junctura && /opt/junctura/bin/pip install --no-cache-dir /source && rm -r /source
ENV PATH=/opt/junctura/bin:$PATH

# Kernels are compiled for one kind of CPU. This one stands for all x86-64 processors with AVX2.
ARG CPU=x86-64-v3
ARG KMER_SIZES="63 95 127"
ENV NUMBA_CPU_NAME=$CPU NUMBA_CPU_FEATURES=""
RUN junctura compile --kmer-size $KMER_SIZES

CMD ["junctura", "--help"]
