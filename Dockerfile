# docker build --tag junctura:0.1.0 .
FROM python:3.11-slim-bookworm

# Nextflow needs ps.
RUN apt-get update && apt-get install -y --no-install-recommends procps && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml setup.py README.md LICENSE /source/
COPY lib /source/lib
COPY schemas /source/schemas
COPY tools /source/tools
RUN pip install --no-cache-dir /source && rm -r /source

# Kernels are compiled for one kind of CPU. This one stands for all x86-64 processors with AVX2.
ARG CPU=x86-64-v3
ENV NUMBA_CPU_NAME=$CPU NUMBA_CPU_FEATURES=""
RUN junctura compile --kmer-size 63 95 127

CMD ["junctura", "--help"]
