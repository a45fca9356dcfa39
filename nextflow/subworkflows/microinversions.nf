include { ANCHOR_GATHER } from '../modules/anchor_gather'
include { ANCHOR_MATCH } from '../modules/anchor_match'
include { INDEX_BWT } from '../modules/index_bwt'
include { collectFiles ; scatter } from '../functions/channels'
include { parameterFile } from '../functions/inputs'

workflow MICROINVERSIONS {
    take:
    reads // [meta, files]
    reference // value: a file
    given_index // a file from index-bwt, or []
    shards // a number
    excluded // a list of files

    main:
    // The reference is indexed only if there are reads to match.
    INDEX_BWT(reads.filter { _item -> !given_index }.take(1).combine(reference).map { item -> [[id: 'junctura'], item[-1]] }, excluded)
    def index = given_index ? channel.value(given_index) : INDEX_BWT.out.index.map { _meta, file -> file }.first()
    ANCHOR_MATCH(scatter(reads, shards), index)
    ANCHOR_GATHER(collectFiles(ANCHOR_MATCH.out.evidence), index, parameterFile('ploidy_file'))

    emit:
    calls = ANCHOR_GATHER.out.json
    results = INDEX_BWT.out.json
    versions = INDEX_BWT.out.versions.mix(ANCHOR_MATCH.out.versions, ANCHOR_GATHER.out.versions)
}
