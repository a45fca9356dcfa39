include { memoryFlags ; optionalFlag ; quoted ; sampleFlags ; writeVersions } from '../functions/shell'

// The graph of all samples, in one job.
process BUILD_GRAPH {
    tag "${meta.id}"
    label 'process_medium'

    input:
    tuple val(meta), path(reads, stageAs: 'reads?/*', arity: '1..*')
    path(reference, stageAs: 'reference/*')

    output:
    tuple val(meta), path("*.graph"), emit: graph
    tuple val(meta), path("*.graph.json"), emit: json
    tuple val(meta), path("*.gfa"), emit: gfa, optional: true
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: meta.id
    """
    build-graph \\
        ${sampleFlags(meta.samples, reads)} \\
        ${optionalFlag('-r', reference)} \\
        ${memoryFlags(task.memory, 0.5)} --threads ${task.cpus} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: meta.id
    """
    touch ${quoted(prefix)}{.graph,.graph.json}
    ${writeVersions(task.process)}
    """
}
