- doc: Every planted variant once, in samples whose names a shell would mangle
  job:
    Reads:
      class: Collection
      collection_type: list:paired
      elements:
        - class: Collection
          type: paired
          identifier: Zoë's "mother"
          elements:
            - {class: File, identifier: forward, path: ../test-data/mother_1.fq.gz, filetype: fastqsanger.gz}
            - {class: File, identifier: reverse, path: ../test-data/mother_2.fq.gz, filetype: fastqsanger.gz}
        - class: Collection
          type: paired
          identifier: $HOME `id` child
          elements:
            - {class: File, identifier: forward, path: ../test-data/child_1.fq.gz, filetype: fastqsanger.gz}
            - {class: File, identifier: reverse, path: ../test-data/child_2.fq.gz, filetype: fastqsanger.gz}
        - class: Collection
          type: paired
          identifier: father
          elements:
            - {class: File, identifier: forward, path: ../test-data/father_1.fq.gz, filetype: fastqsanger.gz}
            - {class: File, identifier: reverse, path: ../test-data/father_2.fq.gz, filetype: fastqsanger.gz}
    Reference: {class: File, path: ../test-data/reference.gbk, filetype: genbank}
    Known alleles: {class: File, path: ../test-data/known.vcf, filetype: vcf}
  outputs:
    Variants:
      asserts:
        - that: has_line_matching
          expression: '#CHROM.*\tFORMAT\tZoë''s "mother"\t\$HOME `id` child\tfather'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t3000\t\S+\tA\tA[ACGT]{120}\t\S+\tPASS\t\S+\t\S+\t1/1:\S+\t0/1:\S+\t0/0:\S+'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t6000\t\S+\tA\tA[ACGT]{400}\t\S+\tPASS\t\S+\t\S+\t0/0:\S+\t0/1:\S+\t0/0:\S+'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t9000\t.*\t<INV>\t\S+\tPASS\t\S*SVLEN=24;\S+\t\S+\t0/1:\S+\t1/1:\S+\t0/0:\S+'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t12000\t.*\t<INV>\t\S+\tPASS\t\S*SVLEN=1500;\S+\t\S+\t0/0:\S+\t0/1:\S+\t0/0:\S+'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t17000\t.*\t<INV>\t\S+\tPASS\t\S*SVLEN=80;\S+\t\S+\t1/1:\S+\t0/1:\S+\t0/0:\S+'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t7500\t.*\tPASS\t\S*SVTYPE=DEL;\S*KNOWN_ID=in_father;METHODS=deletions\S+\t\S+\t0/0:\S+\t0/0:\S+\t0/1:\S+'
          n: 1
        - that: has_line_matching
          expression: 'chr1\t.*\tPASS\t.*'
          n: 6
    Table:
      asserts:
        - that: has_text
          text: hitB
    Report:
      asserts:
        - that: has_text
          text: hitB
