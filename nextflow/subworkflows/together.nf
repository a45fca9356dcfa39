include { GENOTYPE_CALLS } from '../modules/genotype_calls'
include { GRAPH } from './graph'
include { INSERTIONS } from './insertions'
include { INVERSIONS } from './inversions'
include { MICROINVERSIONS } from './microinversions'
include { SCAN } from './scan'
include { TRIMMING } from './trimming'
include { cohortOf ; neededBy ; scatter ; sortedFiles } from '../functions/channels'
include { parameterFile } from '../functions/inputs'

// All samples share one graph, and each step is a job, or one for each shard.
workflow TOGETHER {
    take:
    plan // from INPUTS; nothing runs if it is empty
    reference // value: a file, or []
    elements // value: a FASTA file, or []
    index // value: a file from index-bwt, or []
    large // [meta, file]: the calls from clones, if any
    shards // a number
    excluded // a list of files

    main:
    def regions = parameterFile('regions')
    def reads = plan.filter { planned -> planned.usesReads }.map { planned -> cohortOf(planned.reads) }
    def trimming = [results: channel.empty(), versions: channel.empty()]
    if (params.trim.toString() == 'true') {
        trimming = TRIMMING(plan.map { planned -> planned.usesReads ? planned.reads : [] }, reference)
        reads = trimming.reads
    }
    GRAPH(neededBy(['insertions', 'deletions', 'inversions'], plan, reads), reference, shards)
    SCAN(neededBy(['insertions', 'deletions'], plan, GRAPH.out.graph), reference, regions, elements, shards, excluded)
    INSERTIONS(neededBy(['insertions'], plan, GRAPH.out.graph), SCAN.out.sites, reads, reference, elements, shards, excluded)
    def deletions = neededBy(['deletions'], plan, SCAN.out.deletions)
    INVERSIONS(neededBy(['inversions'], plan, GRAPH.out.graph), reference, shards, excluded)
    MICROINVERSIONS(neededBy(['microinversions'], plan, reads), index, shards)

    def calls = INSERTIONS.out.calls.mix(deletions, INVERSIONS.out.calls, MICROINVERSIONS.out.calls)
    def judged = reads
        .filter { _item -> params.reference || params.demo }
        .combine(sortedFiles(calls.mix(large)))
        .map { meta, files, candidates -> [meta, candidates, files] }
    GENOTYPE_CALLS(scatter(judged, shards), reference, parameterFile('known'), regions, excluded, parameterFile('ploidy_file'))

    emit:
    genotyped = GENOTYPE_CALLS.out.json
    results = calls.mix(trimming.results, GRAPH.out.results, SCAN.out.sites, GENOTYPE_CALLS.out.json)
    versions = GENOTYPE_CALLS.out.versions
        .mix(trimming.versions, GRAPH.out.versions, SCAN.out.versions)
        .mix(INSERTIONS.out.versions, INVERSIONS.out.versions, MICROINVERSIONS.out.versions)
}
