- doc: Both insertions of the child, and the element's name
  job:
    Reads:
      class: Collection
      collection_type: list:paired
      elements:
        - class: Collection
          type: paired
          identifier: child
          elements:
            - {class: File, identifier: forward, path: ../test-data/child_1.fq.gz, filetype: fastqsanger.gz}
            - {class: File, identifier: reverse, path: ../test-data/child_2.fq.gz, filetype: fastqsanger.gz}
    Reference: {class: File, path: ../test-data/reference.fa, filetype: fasta}
    Mobile elements: {class: File, path: ../test-data/elements.fa, filetype: fasta}
    Genes: {class: File, path: ../test-data/genes.gff3, filetype: gff3}
  outputs:
    Insertions:
      asserts:
        - that: has_line_matching
          expression: 'chr1\t3000\t\S+\tA\tA[ACGT]{120}\t\S+\tPASS\t\S+\t\S+\t0/1:\S+'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t6000\t\S+\tA\tA[ACGT]{400}\t\S+\tPASS\t\S+\t\S+\t0/1:\S+'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t.*\tPASS\t.*'
          n: 2
        - that: has_text
          text: ELEMENT=TestSINE
        - that: has_text
          text: GENE=hitB
    Report:
      asserts:
        - that: has_text
          text: chr1:6,000
