class: GalaxyWorkflow
label: "Junctura: inversions between two samples"
doc: Finds the inversions in which two samples differ, with no reference genome.
license: MIT
creator:
  - class: Organization
    name: The Junctura developers

inputs:
  First sample:
    type: collection
    collection_type: paired
    doc: Paired FASTQ reads. The sample takes the name of the collection
  Second sample:
    type: collection
    collection_type: paired
    doc: Paired FASTQ reads. The sample takes the name of the collection
  Ploidy:
    type: string
    default: "2"
    restrictions: ["2", "1"]
    doc: 2 for diploid samples, 1 for haploid ones

outputs:
  Inversions:
    outputSource: find-inversions/json
  Breakpoint sequences:
    outputSource: find-inversions/fasta
  Report:
    outputSource: report-calls/report

steps:
  build-graph:
    tool_id: junctura_build_graph
    tool_version: 0.2.0+galaxy0
    doc: One graph of both samples
    in:
      samples_0|reads|pair: First sample
      samples_1|reads|pair: Second sample
    state:
      samples:
        - reads: {layout: paired_collection}
        - reads: {layout: paired_collection}
  find-inversions:
    tool_id: junctura_find_inversions
    tool_version: 0.2.0+galaxy0
    doc: Compares the samples
    in:
      graph: build-graph/graph
      ploidy: Ploidy
    state:
      reference: {source: none}
    out:
      json: {rename: Inversions}
      fasta: {rename: Breakpoint sequences}
  report-calls:
    tool_id: junctura_report_calls
    tool_version: 0.2.0+galaxy0
    doc: The calls, their evidence and the quality of the data
    in:
      results:
        source: [build-graph/json, find-inversions/json]
    out:
      report: {rename: Report}
