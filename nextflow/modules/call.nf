include { exclusionFlags ; memoryFlags ; optionalFlag ; ploidyFlags ; quoted ; sampleFlags ; writeVersions } from '../functions/shell'

// All steps for one sample of a cohort, in one job. Its graph and trimmed reads are not kept.
process CALL {
    tag "${meta.id}"
    label 'process_medium'

    input:
    tuple val(meta), path(reads, stageAs: 'reads?/*', arity: '1..*'), val(methods)
    path(reference, stageAs: 'reference/*')
    path(index, stageAs: 'index/*')
    path(regions, stageAs: 'regions/*')
    path(elements, stageAs: 'elements/*')
    path(excluded, stageAs: 'excluded?/*', arity: '0..*')
    path(ploidy_file, stageAs: 'ploidy/*')

    output:
    tuple val(meta), path("*.variants.json"), emit: json
    tuple val(meta), path("*.report.html"), emit: html
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: meta.id
    """
    junctura call \\
        ${sampleFlags(meta.samples, reads)} \\
        -r ${quoted(reference)} ${exclusionFlags(excluded, params.exclude_contigs, params.keep_all_contigs)} \\
        --only ${methods.join(',')} \\
        ${optionalFlag('--index', index)} \\
        ${optionalFlag('--regions', regions)} \\
        ${optionalFlag('--elements', elements)} \\
        ${memoryFlags(task.memory, 0.5)} --threads ${task.cpus} \\
        ${ploidyFlags(meta.samples, ploidy_file)} \\
        -o called ${args}
    mv called/variants.json ${quoted(prefix)}.variants.json
    mv called/report.html ${quoted(prefix)}.report.html
    rm -r called
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: meta.id
    """
    touch ${quoted(prefix)}{.variants.json,.report.html}
    ${writeVersions(task.process)}
    """
}
