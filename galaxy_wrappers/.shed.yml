name: junctura
description: Finds the structural variants that short-read mappers lose
long_description: |
  Junctura assembles insertions with their sequence, and finds inversions from 15 bp to 10 Mb
  in short reads, linked reads and pooled clones. It writes one VCF and a report of the evidence.
type: unrestricted
categories:
  - Variant Analysis
exclude:
  - workflows
auto_tool_repositories:
  name_template: "{{ tool_id }}"
  description_template: "{{ tool_name }}, of the Junctura structural-variant tools"
suite:
  name: suite_junctura
  description: Finds the structural variants that short-read mappers lose
  type: repository_suite_definition
