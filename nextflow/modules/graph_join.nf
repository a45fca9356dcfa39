include { memoryFlags ; quoted ; quotedAll ; writeVersions } from '../functions/shell'

// Joins the counted bins into the graph.
process GRAPH_JOIN {
    tag "${meta.id}"
    label 'process_medium'

    input:
    tuple val(meta), path(fragments, stageAs: 'shards/*', arity: '1..*')

    output:
    tuple val(meta), path("*.graph"), emit: graph
    tuple val(meta), path("*.graph.json"), emit: json
    tuple val(meta), path("*.gfa"), emit: gfa, optional: true
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: meta.id
    """
    junctura graph-join \\
        ${quotedAll(fragments)} \\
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
