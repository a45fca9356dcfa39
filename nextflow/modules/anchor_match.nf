include { memoryFlags ; quoted ; sampleFlags ; shardPrefix ; writeVersions } from '../functions/shell'

// Matches a share of the reads against the index.
process ANCHOR_MATCH {
    tag "${meta.id} ${shard}"
    label 'process_medium'

    input:
    tuple val(meta), path(reads, stageAs: 'reads?/*', arity: '1..*'), val(shard)
    path(index, stageAs: 'index/*')

    output:
    tuple val(meta), path("*.evidence"), emit: evidence
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    anchor-match \\
        ${quoted(index)} \\
        ${sampleFlags(meta.samples, reads)} \\
        --shard ${shard} \\
        ${memoryFlags(task.memory, 0.5)} --threads ${task.cpus} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    touch ${quoted(prefix)}.evidence
    ${writeVersions(task.process)}
    """
}
