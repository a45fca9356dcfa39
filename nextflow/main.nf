#!/usr/bin/env nextflow

include { ANNOTATE_CALLS } from './modules/annotate_calls'
include { MERGE_CALLS } from './modules/merge_calls'
include { REPORT_CALLS } from './modules/report_calls'
include { CLONES } from './subworkflows/clones'
include { COHORT } from './subworkflows/cohort'
include { INDEX } from './subworkflows/index'
include { INPUTS } from './subworkflows/inputs'
include { TOGETHER } from './subworkflows/together'
include { cohortOf ; inSheetOrder ; neededBy ; together } from './functions/channels'
include { writeCondaEnvironment } from './functions/conda'
include { exclusionFiles ; parameterFile } from './functions/inputs'
include { checkParameters ; helpText } from './functions/parameters'

workflow JUNCTURA {
    main:
    def shards = params.shards as Integer
    def files = ['regions', 'genes', 'index', 'gaps', 'segdups'].collectEntries { name -> [name, parameterFile(name)] }
    def excluded = exclusionFiles()
    def plan = INPUTS()
    def reference = plan.map { planned -> planned.reference }
    def elements = plan.map { planned -> planned.elements }

    INDEX(neededBy(['microinversions'], plan, plan.map { planned -> cohortOf(planned.reads) }), reference, files.index, excluded)
    def alignments = plan.map { planned -> cohortOf(planned.clones) }
    CLONES(neededBy(['large'], plan, alignments), reference, files.gaps, files.segdups, shards, excluded)
    def large = CLONES.out.calls
    TOGETHER(plan.filter { planned -> !planned.isCohort }, reference, elements, INDEX.out.index, large, shards, excluded)
    COHORT(plan.filter { planned -> planned.isCohort }, reference, elements, INDEX.out.index, large, shards, excluded)

    def genotyped = inSheetOrder(TOGETHER.out.genotyped.mix(COHORT.out.genotyped), plan)
    // Clones alone are not genotyped, and their calls are merged as they were found.
    MERGE_CALLS(genotyped.concat(together(large)).take(1), reference, files.regions, excluded)
    ANNOTATE_CALLS(MERGE_CALLS.out.json, reference, files.genes, elements)
    REPORT_CALLS(together(ANNOTATE_CALLS.out.json.mix(large, INDEX.out.results, CLONES.out.results, TOGETHER.out.results)))

    INDEX.out.versions
        .mix(CLONES.out.versions, TOGETHER.out.versions, COHORT.out.versions)
        .mix(MERGE_CALLS.out.versions, ANNOTATE_CALLS.out.versions, REPORT_CALLS.out.versions)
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
