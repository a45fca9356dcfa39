include { INDEX_BWT } from '../modules/index_bwt'

// The reference is indexed only if there are reads to match.
workflow INDEX {
    take:
    reads // [meta, files]
    reference // value: a file
    given // a file from index-bwt, or []
    excluded // a list of files

    main:
    INDEX_BWT(reads.filter { _item -> !given }.take(1).combine(reference).map { item -> [[id: 'junctura'], item[-1]] }, excluded)

    emit:
    index = INDEX_BWT.out.index.map { _meta, file -> [file] }.ifEmpty([given]).map { one -> one[0] }.first() // value: a file, or []
    results = INDEX_BWT.out.json
    versions = INDEX_BWT.out.versions
}
