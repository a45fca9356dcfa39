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
    format: [fasta, fasta.gz, genbank, genbank.gz, gff3]
    doc: The reference genome
  Ploidy:
    type: string
    default: "2"
    restrictions: ["2", "1"]
    doc: 2 for diploid samples, 1 for haploid ones
  Genes:
    type: data
    format: [gff3, gtf, gff, genbank, genbank.gz]
    optional: true
    doc: To say which genes each call hits. By default, the reference's own

outputs:
  Microinversions:
    outputSource: annotate-calls/vcf
  Table:
    outputSource: annotate-calls/table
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
      bed: {rename: Inverted reads}
  genotype-calls:
    tool_id: junctura_genotype_calls
    tool_version: 0.2.0+galaxy0
    doc: The reads judge each allele
    in:
      calls:
        source: [anchor-match/json]
      reference|fasta: Reference
      samples_0|reads|cohort: trim/trimmed_pair
      ploidy: Ploidy
    state:
      reference: {source: history}
      samples: [{reads: {layout: list}}]
  merge-calls:
    tool_id: junctura_merge_calls
    tool_version: 0.2.0+galaxy0
    doc: Leaves out the candidates that no sample carries
    in:
      results: genotype-calls/json
      reference|fasta: Reference
    state:
      reference: {source: history}
  annotate-calls:
    tool_id: junctura_annotate_calls
    tool_version: 0.2.0+galaxy0
    doc: Says which genes each call hits
    in:
      calls: merge-calls/json
      reference|fasta: Reference
      genes: Genes
    state:
      reference: {source: history}
    out:
      vcf: {rename: Microinversions}
      table: {rename: Table}
  report-calls:
    tool_id: junctura_report_calls
    tool_version: 0.2.0+galaxy0
    doc: The calls, their evidence and the quality of the data
    in:
      results:
        source: [annotate-calls/json, genotype-calls/json, anchor-match/json]
    out:
      report: {rename: Report}
