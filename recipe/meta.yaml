# conda build --channel conda-forge --channel bioconda recipe
package:
  name: junctura
  version: "0.2.0"

source:
  path: ..

build:
  number: 0
  noarch: python
  script: "{{ PYTHON }} -m pip install . --no-deps --no-build-isolation --no-cache-dir -vv"
  run_exports:
    - {{ pin_subpackage("junctura", max_pin="x.x") }}
  entry_points:
    - junctura = junctura_tools.junctura:main
    - build-graph = junctura_tools.build_graph:main
    - find-insertions = junctura_tools.find_insertions:main
    - fill = junctura_tools.fill:main
    - find-inversions = junctura_tools.find_inversions:main
    - merge-calls = junctura_tools.merge_calls:main
    - index-bwt = junctura_tools.index_bwt:main
    - trim = junctura_tools.trim:main
    - anchor-match = junctura_tools.anchor_match:main
    - reconstruct-clones = junctura_tools.reconstruct_clones:main
    - cluster-clones = junctura_tools.cluster_clones:main
    - genotype-calls = junctura_tools.genotype_calls:main
    - annotate-calls = junctura_tools.annotate_calls:main
    - report-calls = junctura_tools.report_calls:main

requirements:
  host:
    - python >=3.11
    - pip
    - setuptools >=77
  run:
    - python >=3.11
    - biopython >=1.84
    - gffutils >=0.14
    - jinja2 >=3.1
    - jsonschema-rs >=0.30
    - numba >=0.61
    - numpy >=2.0
    - pysam >=0.22
    - python-isal >=1.6
    - python-xxhash >=3.4
    - rapidfuzz >=3.0
    - tqdm >=4.66
    - xopen >=2.1

test:
  imports:
    - junctura
  commands:
    - junctura --version
    - junctura demo -o demo

about:
  license: MIT
  license_family: MIT
  license_file: LICENSE
  summary: Finds the structural variants that short-read mappers lose
