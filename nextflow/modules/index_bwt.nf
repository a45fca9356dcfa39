include { exclusionFlags ; memoryFlags ; quoted ; writeVersions } from '../functions/shell'

// The FM-index of a reference.
process INDEX_BWT {
    tag "${meta.id}"
    label 'process_high_memory'

    input:
    tuple val(meta), path(reference, stageAs: 'reference/*')
    path(excluded, stageAs: 'excluded?/*', arity: '0..*')

    output:
    tuple val(meta), path("*.fmi"), emit: index
    tuple val(meta), path("*.fmi.json"), emit: json
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: meta.id
    """
    index-bwt \\
        ${quoted(reference)} ${exclusionFlags(excluded, params.exclude_contigs, params.keep_all_contigs)} \\
        ${memoryFlags(task.memory, 0.9)} --threads ${task.cpus} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: meta.id
    """
    touch ${quoted(prefix)}{.fmi,.fmi.json}
    ${writeVersions(task.process)}
    """
}
