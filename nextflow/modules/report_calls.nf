include { quoted ; quotedAll ; writeVersions } from '../functions/shell'

// One page of the calls and the quality of the data.
process REPORT_CALLS {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), path(results, stageAs: 'results/*', arity: '1..*')

    output:
    tuple val(meta), path("*.report.html"), emit: html
    tuple val(meta), path("*.report_mqc.json"), emit: multiqc
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: meta.id
    """
    report-calls \\
        ${quotedAll(results)} \\
        --threads ${task.cpus} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: meta.id
    """
    touch ${quoted(prefix)}{.report.html,.report_mqc.json}
    ${writeVersions(task.process)}
    """
}
