include { FIND_INSERTIONS } from '../modules/find_insertions'
include { GATHER as GATHER_DELETIONS ; GATHER as GATHER_SITES } from '../modules/gather'
include { collectFiles ; scatter } from '../functions/channels'
include { parameterFile } from '../functions/inputs'

// One scan of the reference gives both the insertion sites and the deletions.
workflow SCAN {
    take:
    graph // [meta, file]
    reference // value: a file
    regions // value: a BED file, or []
    elements // value: a FASTA file, or []
    shards // a number
    excluded // a list of files

    main:
    found = FIND_INSERTIONS(scatter(graph, shards), reference, regions, elements, excluded, parameterFile('ploidy_file'))
    sites = found.json
    deletions = found.deletions
    versions = found.versions
    if (shards > 1) {
        GATHER_SITES(collectFiles(found.json).join(collectFiles(found.vcf)), reference)
        GATHER_DELETIONS(collectFiles(found.deletions).map { meta, files -> [meta, files, []] }, reference)
        sites = GATHER_SITES.out.json
        deletions = GATHER_DELETIONS.out.json
        versions = versions.mix(GATHER_SITES.out.versions, GATHER_DELETIONS.out.versions)
    }

    emit:
    sites = sites
    deletions = deletions
    versions = versions
}
