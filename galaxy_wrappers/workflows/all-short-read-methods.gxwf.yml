class: GalaxyWorkflow
label: "Junctura: all short-read methods"
doc: Finds insertions, deletions and inversions, genotypes them, and says which genes they hit.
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
  Mobile elements:
    type: data
    format: [fasta, fasta.gz]
    optional: true
    doc: An insertion or deletion that matches one of these sequences is named after it
  Genes:
    type: data
    format: [gff3, gtf, gff, genbank, genbank.gz]
    optional: true
    doc: To say which genes each call hits. By default, the reference's own
  Known alleles:
    type: data
    format: [vcf, vcf_bgzip]
    optional: true
    doc: They are genotyped beside those that are found
  Mixed cells:
    type: boolean
    default: false
    doc: For a mixed culture or a tumour. No ploidy is assumed, and each variant gets its share of the cells

outputs:
  Variants:
    outputSource: annotate-calls/vcf
  Table:
    outputSource: annotate-calls/table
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
      population: Mixed cells
      samples_0|reads|cohort: Reads
    state:
      samples: [{reads: {layout: list}}]
  find-insertions:
    tool_id: junctura_find_insertions
    tool_version: 0.2.0+galaxy0
    doc: Candidate insertion sites and deletions
    in:
      graph: build-graph/graph
      reference|fasta: Reference
      elements: Mobile elements
      ploidy: Ploidy
      population: Mixed cells
    state:
      reference: {source: history}
      advanced: {skip_repeats: true, write_deletions: true}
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
      population: Mixed cells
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
      population: Mixed cells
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
      population: Mixed cells
    state:
      index: {source: history}
      samples: [{reads: {layout: list}}]
  genotype-calls:
    tool_id: junctura_genotype_calls
    tool_version: 0.2.0+galaxy0
    doc: The reads judge each allele
    in:
      calls:
        source: [fill/json, find-insertions/deletions, find-inversions/json, anchor-match/json]
      reference|fasta: Reference
      samples_0|reads|cohort: Reads
      ploidy: Ploidy
      population: Mixed cells
      known: Known alleles
    state:
      reference: {source: history}
      samples: [{reads: {layout: list}}]
      discover: true
      inverted_repeats: true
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
      elements: Mobile elements
    state:
      reference: {source: history}
    out:
      vcf: {rename: Variants}
      table: {rename: Table}
  report-calls:
    tool_id: junctura_report_calls
    tool_version: 0.2.0+galaxy0
    doc: The calls, their evidence and the quality of the data
    in:
      results:
        source: [annotate-calls/json, genotype-calls/json, build-graph/json, find-insertions/sites, fill/json, find-inversions/json, anchor-match/json]
    out:
      report: {rename: Report}
