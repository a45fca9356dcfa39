// --help and the checks on parameters, both from nextflow_schema.json.

def parameterGroups() {
    return new groovy.json.JsonSlurper().parse(file("${projectDir}/nextflow_schema.json", glob: false))['$defs'].values()
}

def helpText() {
    def groups = parameterGroups().collect { group ->
        def lines = group['properties'].collect { name, rule ->
            "  --${name.padRight(18)}${rule.description}" + (rule['default'] ? " (default: ${rule['default']})" : '')
        }
        "${group.title}\n${lines.join('\n')}"
    }
    def usage = 'nextflow run . --input samples.csv --reference reference.fa --outdir results [-profile slurm,apptainer]'
    return (["${workflow.manifest.description}\n\n  ${usage}"] + groups).join('\n\n')
}

def checkParameters() {
    def rules = parameterGroups().collectEntries { group -> group['properties'] }
    // A site's own configuration may define other parameters, so only those on the command line are refused.
    def unknown = params.keySet().find { name -> !rules[name] && workflow.commandLine.tokenize(' =').contains("--${name}".toString()) }
    if (unknown) {
        error("There is no parameter --${unknown}; see --help")
    }
    rules.each { name, rule ->
        if (params[name] != null && !obeys(params[name], rule)) {
            error("--${name} cannot be '${params[name]}'. ${rule.description}.")
        }
    }
    if (params.genes && !params.reference && !params.demo) {
        error('--genes needs the reference that they lie on; give it with --reference')
    }
    if (!params.input && !params.demo) {
        error('Give a sample sheet with --input, or try -profile test; see --help')
    }
}

// A flag with no value arrives as `true`, and a number arrives as a number even where text is meant.
def obeys(value, rule) {
    if (rule.type == 'boolean' || value instanceof Boolean) {
        return rule.type == 'boolean' && value.toString() in ['true', 'false']
    }
    def text = value.toString()
    if (rule.type == 'integer') {
        def isInRange = text.isInteger() && text.toInteger() in (rule.minimum..rule.maximum)
        return isInRange && !(rule['not'] && text.toInteger() % rule['not'].multipleOf == 0)
    }
    if (rule.type == 'number') {
        return text.isBigDecimal() && text.toBigDecimal() >= rule.minimum && text.toBigDecimal() <= rule.maximum
    }
    return (!rule.pattern || text ==~ rule.pattern) && (!rule['enum'] || text in rule['enum'])
}

// Those that are wanted and that fit the inputs.
def chooseMethods(sheet, hasReference) {
    def given = ['reads': sheet.reads, 'a clones column': sheet.clones, '--reference': hasReference]
    def needs = [
        insertions: ['reads', '--reference'],
        deletions: ['reads', '--reference'],
        inversions: ['reads'],
        microinversions: ['reads', '--reference'],
        large: ['a clones column', '--reference'],
    ]
    def missing = needs.collectEntries { method, inputs -> [method, inputs.findAll { input -> !given[input] }] }
    def only = params.only?.tokenize(',') ?: []
    def unfit = only.find { method -> missing[method] }
    if (unfit) {
        error("--only ${unfit} needs ${missing[unfit].join(' and ')}")
    }
    if (sheet.clones && !hasReference) {
        error('The clones in the sheet need the reference that they were mapped to; give it with --reference')
    }
    def methods = (only ?: needs.keySet().findAll { method -> !missing[method] }) - (params.skip?.tokenize(',') ?: [])
    if (params.known && missing.insertions) {
        error("--known needs ${missing.insertions.join(' and ')}")
    }
    if (!methods && !params.known) {
        error('There is nothing to run; --skip leaves no method')
    }
    return methods
}

// Whether the samples are called one by one. A graph holds at most 64.
def isCohort(samples, methods, hasReference) {
    def cohort = params.cohort.toString() == 'true' || samples > 64
    def counts = params.min_count.toString().tokenize(',').size()
    if (cohort && !hasReference) {
        error("${samples > 64 ? 'A sheet of over 64 samples' : '--cohort'} needs --reference")
    }
    if (cohort && counts > 1) {
        error('In a cohort, --min_count takes one value for all samples')
    }
    if (methods.intersect(['insertions', 'deletions', 'inversions']) && counts !in [1, samples]) {
        error("--min_count has ${counts} values for ${samples} samples")
    }
    return cohort
}
