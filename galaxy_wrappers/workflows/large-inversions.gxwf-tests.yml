- doc: The heterozygous inversion of 250 kb
  job:
    Mapped reads:
      class: Collection
      collection_type: list
      elements:
        - {class: File, identifier: lane1, path: ../test-data/linked.bam, filetype: bam}
    Sample name: donor 1
    Reference: {class: File, path: ../test-data/long.fa, filetype: fasta}
  outputs:
    Large variants:
      asserts:
        - that: has_line_matching
          expression: '#CHROM.*\tFORMAT\tdonor 1'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t300000\t.*\t<INV>\t\S+\tPASS\t\S*SVLEN=250000;\S+\t\S+\t0/1:\S+'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t.*\tPASS\t.*'
          n: 1
    Report:
      asserts:
        - that: has_text
          text: chr1:300,001-550,000
