include { CALL } from '../modules/call'
include { GENOTYPE_CALLS as GENOTYPE_SAMPLE } from '../modules/genotype_calls'
include { MERGE_CALLS as LIST_SITES } from '../modules/merge_calls'
include { alone ; scatter ; sortedFiles ; together } from '../functions/channels'
include { parameterFile } from '../functions/inputs'

// Finds the alleles of each sample on its own, lists them all, and genotypes each sample for that list.
// A sample's first job knows nothing of the others, so -resume keeps it when the sheet grows.
workflow COHORT {
    take:
    plan // from INPUTS; nothing runs if it is empty
    reference // value: a file
    elements // value: a FASTA file, or []
    index // value: a file from index-bwt, or []
    large // [meta, file]: the calls from clones, if any
    shards // a number
    excluded // a list of files

    main:
    def regions = parameterFile('regions')
    def ploidies = parameterFile('ploidy_file')
    def samples = plan.flatMap { planned ->
        (planned.usesReads ? planned.reads : []).collect { sample -> alone(sample) + [planned.methods - 'large'] }
    }
    CALL(samples.filter { _meta, _files, methods -> !methods.isEmpty() }, reference, index, regions, elements, excluded, ploidies)
    LIST_SITES(together(CALL.out.json), reference, regions, excluded)

    def judged = samples
        .combine(sortedFiles(LIST_SITES.out.json.mix(large)))
        .map { meta, files, _methods, candidates -> [meta, candidates, files] }
    GENOTYPE_SAMPLE(scatter(judged, shards), reference, parameterFile('known'), regions, excluded, ploidies)

    emit:
    genotyped = GENOTYPE_SAMPLE.out.json
    versions = CALL.out.versions.mix(LIST_SITES.out.versions, GENOTYPE_SAMPLE.out.versions)
}
