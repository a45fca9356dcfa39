include { FILL } from '../modules/fill'
include { FIND_INSERTIONS } from '../modules/find_insertions'
include { GATHER as GATHER_INSERTIONS ; GATHER as GATHER_SITES } from '../modules/gather'
include { collectFiles ; scatter } from '../functions/channels'

workflow INSERTIONS {
    take:
    graph // [meta, file]
    reads // [meta, files]
    reference // value: a file
    regions // value: a BED file, or []
    elements // value: a FASTA file, or []
    shards // a number

    main:
    sites = FIND_INSERTIONS(scatter(graph, shards), reference, regions)
    versions = sites.versions
    if (shards > 1) {
        sites = GATHER_SITES(collectFiles(sites.json).join(collectFiles(sites.vcf)), reference)
    }
    filled = FILL(scatter(graph.join(sites.json).join(reads), shards), reference, elements)
    versions = versions.mix(filled.versions)
    if (shards > 1) {
        filled = GATHER_INSERTIONS(collectFiles(filled.json).map { meta, files -> [meta, files, []] }, reference)
        versions = versions.mix(sites.versions, filled.versions)
    }

    emit:
    calls = filled.json
    results = sites.json
    versions = versions
}
