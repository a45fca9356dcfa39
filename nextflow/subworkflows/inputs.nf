include { DEMO_DATA } from '../modules/demo_data'
include { inputFile ; parameterFile ; stageable } from '../functions/inputs'
include { chooseMethods ; isCohort } from '../functions/parameters'
include { readSampleSheet } from '../functions/sheet'

def planOf(sheetFile, reference, elements) {
    def sheet = readSampleSheet(sheetFile)
    def methods = chooseMethods(sheet, reference != [])
    def usesReads = methods != ['large'] || params.known != null
    def unused = [reads: usesReads ? [] : sheet.reads, clones: 'large' in methods ? [] : sheet.clones]
    sheet.warnings.each { warning -> log.warn(warning) }
    unused.findAll { _kind, samples -> samples }.each { kind, samples ->
        log.warn("no method that was chosen uses the ${kind} of ${samples.collect { sample -> sample.name }.join(', ')}")
    }
    def cohort = isCohort(sheet.reads.size(), methods, reference != [])
    return sheet + [methods: methods, usesReads: usesReads, isCohort: cohort, reference: reference, elements: elements]
}

// A user's sheet is read at once, so that a fault in it stops the run before any job starts.
workflow INPUTS {
    main:
    if (params.demo) {
        DEMO_DATA()
        plan = DEMO_DATA.out.folder.map { folder ->
            def files = ['reference', 'elements'].collect { name -> stageable(folder.resolve("demo.${name}.fa")) }
            planOf(folder.resolve('demo.samples.csv'), files[0], files[1])
        }
    }
    else {
        def sheet = inputFile(params.input.toString(), workflow.launchDir, '--input')
        plan = channel.value(planOf(sheet, parameterFile('reference'), parameterFile('elements')))
    }

    emit:
    plan // value: [reads, clones, methods, usesReads, isCohort, reference, elements]
}
