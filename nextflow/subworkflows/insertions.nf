include { FILL } from '../modules/fill'
include { GATHER as GATHER_INSERTIONS } from '../modules/gather'
include { collectFiles ; scatter } from '../functions/channels'
include { parameterFile } from '../functions/inputs'

workflow INSERTIONS {
    take:
    graph // [meta, file]
    sites // [meta, file]
    reads // [meta, files]
    reference // value: a file
    elements // value: a FASTA file, or []
    shards // a number
    excluded // a list of files

    main:
    filled = FILL(scatter(graph.join(sites).join(reads), shards), reference, elements, excluded, parameterFile('ploidy_file'))
    versions = filled.versions
    if (shards > 1) {
        filled = GATHER_INSERTIONS(collectFiles(filled.json).map { meta, files -> [meta, files, []] }, reference)
        versions = versions.mix(filled.versions)
    }

    emit:
    calls = filled.json
    versions = versions
}
