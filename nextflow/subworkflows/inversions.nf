include { FIND_INVERSIONS } from '../modules/find_inversions'
include { GATHER as GATHER_INVERSIONS } from '../modules/gather'
include { collectFiles ; scatter } from '../functions/channels'
include { parameterFile } from '../functions/inputs'

workflow INVERSIONS {
    take:
    graph // [meta, file]
    reference // value: a file, or []
    shards // a number
    excluded // a list of files

    main:
    found = FIND_INVERSIONS(scatter(graph, shards), reference, excluded, parameterFile('ploidy_file'))
    versions = found.versions
    if (shards > 1) {
        found = GATHER_INVERSIONS(collectFiles(found.json).map { meta, files -> [meta, files, []] }, reference)
        versions = versions.mix(found.versions)
    }

    emit:
    calls = found.json
    versions = versions
}
