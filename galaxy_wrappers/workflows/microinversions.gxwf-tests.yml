- doc: The mother's two short inversions
  job:
    Reads:
      class: Collection
      collection_type: list:paired
      elements:
        - class: Collection
          type: paired
          identifier: mother
          elements:
            - {class: File, identifier: forward, path: ../test-data/mother_1.fq.gz, filetype: fastqsanger.gz}
            - {class: File, identifier: reverse, path: ../test-data/mother_2.fq.gz, filetype: fastqsanger.gz}
    Reference: {class: File, path: ../test-data/reference.fa, filetype: fasta}
  outputs:
    Microinversions:
      asserts:
        - that: has_line_matching
          expression: 'chr1\t9000\t.*\t<INV>\t\S+\tPASS\t\S*SVLEN=24;\S+\t\S+\t0/1:\S+'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t17000\t.*\t<INV>\t\S+\tPASS\t\S*SVLEN=80;\S+\t\S+\t1/1:\S+'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t.*\tPASS\t.*'
          n: 2
    Report:
      asserts:
        - that: has_text
          text: chr1:9,001-9,024
