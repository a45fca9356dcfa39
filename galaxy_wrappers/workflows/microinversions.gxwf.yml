class: GalaxyWorkflow
label: "Junctura: microinversions"
doc: Trims reads, then finds and genotypes inversions of 15 to 1,000 bp.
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

outputs:
  Microinversions:
    outputSource: anchor-match/vcf
  Inverted reads:
    outputSource: anchor-match/bed
  Report:
    outputSource: report-calls/report

steps:
  index-bwt:
    tool_id: junctura_index_bwt
    tool_version: 0.2.0+galaxy0
    doc: Indexes the reference
    in:
      reference|fasta: Reference
    state:
      reference: {source: history}
  trim:
    tool_id: junctura_trim
    tool_version: 0.2.0+galaxy0
    doc: Runs once for each sample
    in:
      reads|pair: Reads
    state:
      reads: {layout: paired_collection}
  anchor-match:
    tool_id: junctura_anchor_match
    tool_version: 0.2.0+galaxy0
    doc: Finds inversions within reads
    in:
      index|dataset: index-bwt/index
      samples_0|reads|cohort: trim/trimmed_pair
      ploidy: Ploidy
    state:
      index: {source: history}
      samples: [{reads: {layout: list}}]
    out:
      vcf: {rename: Microinversions}
      bed: {rename: Inverted reads}
  report-calls:
    tool_id: junctura_report_calls
    tool_version: 0.2.0+galaxy0
    doc: The calls, their evidence and the quality of the data
    in:
      results:
        source: [anchor-match/json]
    out:
      report: {rename: Report}
