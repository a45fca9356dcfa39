include { optionalFlag ; quoted ; quotedAll ; writeVersions } from '../functions/shell'

// Trims one file, or one pair of files, of the sample `meta.name`.
process TRIM {
    tag "${meta.id}"
    label 'process_low'

    input:
    tuple val(meta), path(reads, stageAs: 'reads?/*', arity: '1..2')
    path(reference, stageAs: 'reference/*')

    output:
    tuple val(meta), path("*.trimmed*.fastq.gz", arity: '1..2'), emit: reads
    tuple val(meta), path("*.trim.json"), emit: json
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: meta.id
    """
    trim \\
        ${quotedAll(reads)} \\
        --sample-name=${quoted(meta.name)} \\
        ${optionalFlag('-r', reference)} \\
        --tmp-dir . --threads ${task.cpus} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: meta.id
    """
    touch ${quoted(prefix)}{.trimmed.fastq.gz,.trim.json}
    ${writeVersions(task.process)}
    """
}
