include { memoryFlags ; quoted ; quotedAll ; shardPrefix ; writeVersions } from '../functions/shell'

// Counts a share of the bins.
process GRAPH_COUNT {
    tag "${meta.id} ${shard}"
    label 'process_medium'

    input:
    tuple val(meta), path(bins, stageAs: 'shards/*', arity: '1..*'), val(shard)

    output:
    tuple val(meta), path("*.fragments"), emit: fragments
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    junctura graph-count \\
        ${quotedAll(bins)} \\
        --shard ${shard} \\
        ${memoryFlags(task.memory, 0.5)} --threads ${task.cpus} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    touch ${quoted(prefix)}.fragments
    ${writeVersions(task.process)}
    """
}
