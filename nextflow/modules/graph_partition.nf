include { memoryFlags ; optionalFlag ; quoted ; sampleFlags ; shardPrefix ; writeVersions } from '../functions/shell'

// Sorts a share of the reads into bins.
process GRAPH_PARTITION {
    tag "${meta.id} ${shard}"
    label 'process_low'

    input:
    tuple val(meta), path(reads, stageAs: 'reads?/*', arity: '1..*'), val(shard)
    path(reference, stageAs: 'reference/*')

    output:
    tuple val(meta), path("*.bins"), emit: bins
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    junctura graph-partition \\
        ${sampleFlags(meta.samples, reads)} \\
        ${optionalFlag('-r', reference)} \\
        --shard ${shard} \\
        ${memoryFlags(task.memory, 0.5)} --threads ${task.cpus} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    touch ${quoted(prefix)}.bins
    ${writeVersions(task.process)}
    """
}
