class: GalaxyWorkflow
label: "Junctura: large inversions"
doc: Calls large inversions and other rearrangements from linked reads or pooled clones.
license: MIT
creator:
  - class: Organization
    name: The Junctura developers

inputs:
  Mapped reads:
    type: collection
    collection_type: list
    doc: The BAM or CRAM datasets of one sample; its lanes, or one for each pool
  Sample name:
    type: string
    default: sample
    doc: The name of the genotype column
  Reference:
    type: data
    format: [fasta, fasta.gz, genbank, genbank.gz, gff3]
    doc: The reference genome
  Ploidy:
    type: string
    default: "2"
    restrictions: ["2", "1"]
    doc: 2 for diploid samples, 1 for haploid ones
  Segmental duplications:
    type: data
    format: [bed]
    optional: true
    doc: Give them if reads of low mapping quality were removed
  Genes:
    type: data
    format: [gff3, gtf, gff, genbank, genbank.gz]
    optional: true
    doc: To say which genes each call hits. By default, the reference's own

outputs:
  Large variants:
    outputSource: annotate-calls/vcf
  Table:
    outputSource: annotate-calls/table
  Clone positions:
    outputSource: reconstruct-clones/bed
  Report:
    outputSource: report-calls/report

steps:
  reconstruct-clones:
    tool_id: junctura_reconstruct_clones
    tool_version: 0.2.0+galaxy0
    doc: Rebuilds the long molecules
    in:
      samples_0|alignments: Mapped reads
      samples_0|sample_name: Sample name
      reference|fasta: Reference
    state:
      samples: [{}]
      reference: {source: history}
    out:
      bed: {rename: Clone positions}
  cluster-clones:
    tool_id: junctura_cluster_clones
    tool_version: 0.2.0+galaxy0
    doc: Calls variants from the split ones
    in:
      clones: reconstruct-clones/clones
      reference|fasta: Reference
      ploidy: Ploidy
      segdups: Segmental duplications
    state:
      reference: {source: history}
  annotate-calls:
    tool_id: junctura_annotate_calls
    tool_version: 0.2.0+galaxy0
    doc: Says which genes each call hits
    in:
      calls: cluster-clones/json
      reference|fasta: Reference
      genes: Genes
    state:
      reference: {source: history}
    out:
      vcf: {rename: Large variants}
      table: {rename: Table}
  report-calls:
    tool_id: junctura_report_calls
    tool_version: 0.2.0+galaxy0
    doc: The calls, their evidence and the quality of the data
    in:
      results:
        source: [annotate-calls/json, reconstruct-clones/json, cluster-clones/json]
    out:
      report: {rename: Report}
