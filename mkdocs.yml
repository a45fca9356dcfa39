# scripts/build-manual makes the site.
site_name: Junctura
use_directory_urls: false # so that it also opens from a folder, with no server
strict: true
hooks: [scripts/manual_hooks.py]
theme:
  name: readthedocs
  highlightjs: false # it would be fetched from another site
extra_css: [site.css]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - index.md
  - Start here:
      - install.md
      - A bacterial strain: tutorial-strain.md
      - A family: tutorial-family.md
      - results.md
      - how-it-works.md
  - Your samples:
      - call.md
      - reads.md
      - references.md
      - ploidy.md
      - populations.md
      - regions.md
      - genotyping.md
      - genes.md
      - report.md
      - hard-data.md
  - Galaxy and clusters:
      - galaxy.md
      - galaxy-admin.md
      - nextflow.md
  - The methods:
      - graph.md
      - insertions.md
      - deletions.md
      - inversions.md
      - microinversions.md
      - large-inversions.md
      - trim.md
  - Figures:
      - accuracy.md
      - performance.md
  - Reference:
      - commands.md
      - files.md
      - limits.md
      - python.md
      - changelog.md
      - contributing.md
