include { CLUSTER_CLONES } from '../modules/cluster_clones'
include { RECONSTRUCT_CLONES } from '../modules/reconstruct_clones'
include { collectFiles ; scatter } from '../functions/channels'
include { parameterFile } from '../functions/inputs'

workflow CLONES {
    take:
    alignments // [meta, files]
    reference // value: a file
    gaps // value: a BED file, or []
    segdups // value: a BED file, or []
    shards // a number
    excluded // a list of files

    main:
    RECONSTRUCT_CLONES(scatter(alignments, shards), reference)
    CLUSTER_CLONES(collectFiles(RECONSTRUCT_CLONES.out.clones), reference, gaps, segdups, excluded, parameterFile('ploidy_file'))

    emit:
    calls = CLUSTER_CLONES.out.json
    results = RECONSTRUCT_CLONES.out.json
    versions = RECONSTRUCT_CLONES.out.versions.mix(CLUSTER_CLONES.out.versions)
}
