class: GalaxyWorkflow
label: "Junctura: all short-read methods"
doc: Finds insertions, inversions and microinversions, and merges them in one VCF.
license: MIT
creator:
  - class: Organization
    name: The Junctura developers

inputs:
  Reads:
    type: collection
    collection_type: list:paired
    doc: One pair of FASTQ datasets for each sample, named after the sample
  Reference:
    type: data
    format: [fasta, fasta.gz]
    doc: The reference genome
  Ploidy:
    type: string
    default: "2"
    restrictions: ["2", "1"]
    doc: 2 for diploid samples, 1 for haploid ones
  Mobile elements:
    type: data
    format: [fasta, fasta.gz]
    optional: true
    doc: An insertion that matches one of these sequences is named after it

outputs:
  Variants:
    outputSource: merge-calls/vcf
  Inserted sequences:
    outputSource: fill/fasta
  Report:
    outputSource: report-calls/report

steps:
  build-graph:
    tool_id: junctura_build_graph
    tool_version: 0.2.0+galaxy0
    doc: One graph of all samples
    in:
      samples_0|reads|cohort: Reads
    state:
      samples: [{reads: {layout: list}}]
  find-insertions:
    tool_id: junctura_find_insertions
    tool_version: 0.2.0+galaxy0
    doc: Candidate sites
    in:
      graph: build-graph/graph
      reference|fasta: Reference
      ploidy: Ploidy
    state:
      reference: {source: history}
  fill:
    tool_id: junctura_fill
    tool_version: 0.2.0+galaxy0
    doc: Assembles and genotypes each site
    in:
      graph: build-graph/graph
      task|sites: find-insertions/sites
      task|reference|fasta: Reference
      task|samples_0|reads|cohort: Reads
      task|elements: Mobile elements
      ploidy: Ploidy
    state:
      task:
        kind: sites
        reference: {source: history}
        samples: [{reads: {layout: list}}]
    out:
      fasta: {rename: Inserted sequences}
  find-inversions:
    tool_id: junctura_find_inversions
    tool_version: 0.2.0+galaxy0
    doc: Finds inversions in the graph
    in:
      graph: build-graph/graph
      reference|fasta: Reference
      ploidy: Ploidy
    state:
      reference: {source: history}
  index-bwt:
    tool_id: junctura_index_bwt
    tool_version: 0.2.0+galaxy0
    doc: Indexes the reference
    in:
      reference|fasta: Reference
    state:
      reference: {source: history}
  anchor-match:
    tool_id: junctura_anchor_match
    tool_version: 0.2.0+galaxy0
    doc: Finds inversions within reads
    in:
      index|dataset: index-bwt/index
      samples_0|reads|cohort: Reads
      ploidy: Ploidy
    state:
      index: {source: history}
      samples: [{reads: {layout: list}}]
  merge-calls:
    tool_id: junctura_merge_calls
    tool_version: 0.2.0+galaxy0
    doc: Lists each variant once
    in:
      results:
        source: [fill/json, find-inversions/json, anchor-match/json]
      reference|fasta: Reference
    state:
      reference: {source: history}
    out:
      vcf: {rename: Variants}
  report-calls:
    tool_id: junctura_report_calls
    tool_version: 0.2.0+galaxy0
    doc: The calls, their evidence and the quality of the data
    in:
      results:
        source: [merge-calls/json, build-graph/json, find-insertions/sites, fill/json, find-inversions/json, anchor-match/json]
    out:
      report: {rename: Report}
