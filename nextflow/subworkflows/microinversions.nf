include { ANCHOR_GATHER } from '../modules/anchor_gather'
include { ANCHOR_MATCH } from '../modules/anchor_match'
include { collectFiles ; scatter } from '../functions/channels'
include { parameterFile } from '../functions/inputs'

workflow MICROINVERSIONS {
    take:
    reads // [meta, files]
    index // value: a file from index-bwt
    shards // a number

    main:
    ANCHOR_MATCH(scatter(reads, shards), index)
    ANCHOR_GATHER(collectFiles(ANCHOR_MATCH.out.evidence), index, parameterFile('ploidy_file'))

    emit:
    calls = ANCHOR_GATHER.out.json
    versions = ANCHOR_MATCH.out.versions.mix(ANCHOR_GATHER.out.versions)
}
