#!/usr/bin/env nextflow

include { ANNOTATE_CALLS } from './modules/annotate_calls'
include { GENOTYPE_CALLS } from './modules/genotype_calls'
include { MERGE_CALLS } from './modules/merge_calls'
include { REPORT_CALLS } from './modules/report_calls'
include { CLONES } from './subworkflows/clones'
include { GRAPH } from './subworkflows/graph'
include { INPUTS } from './subworkflows/inputs'
include { INSERTIONS } from './subworkflows/insertions'
include { INVERSIONS } from './subworkflows/inversions'
include { MICROINVERSIONS } from './subworkflows/microinversions'
include { SCAN } from './subworkflows/scan'
include { TRIMMING } from './subworkflows/trimming'
include { cohortOf ; collectFiles ; scatter } from './functions/channels'
include { writeCondaEnvironment } from './functions/conda'
include { exclusionFiles ; parameterFile } from './functions/inputs'
include { checkParameters ; helpText } from './functions/parameters'

// The items, if the plan has any of these methods. A method that is given nothing starts no job.
def neededBy(methods, plan, items) {
    return plan.filter { planned -> planned.methods.intersect(methods) }.combine(items).map { item -> item.tail() }
}

def together(results) {
    return collectFiles(results.map { _meta, file -> [[id: 'junctura'], file] })
}

workflow JUNCTURA {
    main:
    def shards = params.shards as Integer
    def files = ['regions', 'genes', 'index', 'gaps', 'segdups'].collectEntries { name -> [name, parameterFile(name)] }
    def excluded = exclusionFiles()
    def plan = INPUTS()
    def reference = plan.map { planned -> planned.reference }
    def reads = plan.map { planned -> cohortOf(planned.reads) }
    def results = channel.empty()
    def versions = channel.empty()

    if (params.trim.toString() == 'true') {
        TRIMMING(plan.map { planned -> planned.methods == ['large'] ? [] : planned.reads }, reference)
        reads = TRIMMING.out.reads
        results = TRIMMING.out.results
        versions = TRIMMING.out.versions
    }
    def elements = plan.map { planned -> planned.elements }
    GRAPH(neededBy(['insertions', 'deletions', 'inversions'], plan, reads), reference, shards)
    SCAN(neededBy(['insertions', 'deletions'], plan, GRAPH.out.graph), reference, files.regions, elements, shards, excluded)
    INSERTIONS(neededBy(['insertions'], plan, GRAPH.out.graph), SCAN.out.sites, reads, reference, elements, shards, excluded)
    def deletions = neededBy(['deletions'], plan, SCAN.out.deletions)
    INVERSIONS(neededBy(['inversions'], plan, GRAPH.out.graph), reference, shards, excluded)
    MICROINVERSIONS(neededBy(['microinversions'], plan, reads), reference, files.index, shards, excluded)
    def alignments = plan.map { planned -> cohortOf(planned.clones) }
    CLONES(neededBy(['large'], plan, alignments), reference, files.gaps, files.segdups, shards, excluded)

    def calls = INSERTIONS.out.calls.mix(deletions, INVERSIONS.out.calls, MICROINVERSIONS.out.calls, CLONES.out.calls)
    def found = together(calls).filter { _item -> params.reference || params.demo }
    def withReads = found.combine(reads).map { _id, candidates, meta, readFiles -> [meta, candidates, readFiles] }
    def fromReads = ['insertions', 'deletions', 'inversions', 'microinversions']
    GENOTYPE_CALLS(scatter(neededBy(fromReads, plan, withReads), shards), reference, files.regions, excluded, parameterFile('ploidy_file'))
    // Clones alone are not genotyped, and their calls are merged as they were found.
    MERGE_CALLS(together(GENOTYPE_CALLS.out.json).concat(found).take(1), reference, files.regions, excluded)
    ANNOTATE_CALLS(MERGE_CALLS.out.json, reference, files.genes, elements)
    results = results.mix(GRAPH.out.results, SCAN.out.sites, MICROINVERSIONS.out.results, CLONES.out.results)
    REPORT_CALLS(together(results.mix(calls, GENOTYPE_CALLS.out.json, ANNOTATE_CALLS.out.json)))

    versions
        .mix(GRAPH.out.versions, SCAN.out.versions, INSERTIONS.out.versions, INVERSIONS.out.versions)
        .mix(MICROINVERSIONS.out.versions, CLONES.out.versions)
        .mix(GENOTYPE_CALLS.out.versions, MERGE_CALLS.out.versions, ANNOTATE_CALLS.out.versions, REPORT_CALLS.out.versions)
        .map { file -> file.text }
        .unique()
        .collectFile(name: 'versions.yml', sort: true, storeDir: "${params.outdir}/pipeline_info")
}

workflow {
    if (params.help) {
        log.info(helpText())
    }
    else {
        checkParameters()
        if ('conda' in workflow.profile.tokenize(',')) {
            writeCondaEnvironment()
        }
        JUNCTURA()
    }
}
