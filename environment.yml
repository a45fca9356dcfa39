# conda env create --file environment.yml
# pip installs this clone and takes the libraries from pyproject.toml, as wheels.
name: junctura
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - .
