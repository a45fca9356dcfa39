- doc: Both inversions of k bases or more. Allele 0 is the mother's
  job:
    First sample:
      class: Collection
      collection_type: paired
      name: mother
      elements:
        - {class: File, identifier: forward, path: ../test-data/mother_1.fq.gz, filetype: fastqsanger.gz}
        - {class: File, identifier: reverse, path: ../test-data/mother_2.fq.gz, filetype: fastqsanger.gz}
    Second sample:
      class: Collection
      collection_type: paired
      name: child
      elements:
        - {class: File, identifier: forward, path: ../test-data/child_1.fq.gz, filetype: fastqsanger.gz}
        - {class: File, identifier: reverse, path: ../test-data/child_2.fq.gz, filetype: fastqsanger.gz}
  outputs:
    Inversions:
      asserts:
        - that: has_text_matching
          expression: '(?m)^(?=.*"length": 80,).*"call": "0/0".*"call": "0/1"'
        - that: has_text_matching
          expression: '(?m)^(?=.*"length": 1500,).*"call": "0/0".*"call": "0/1"'
    Breakpoint sequences:
      asserts:
        - that: has_line_matching
          expression: '>INV_.*'
          n: 8
    Report:
      asserts:
        - that: has_text
          text: 80 bp to 1.5 kb
