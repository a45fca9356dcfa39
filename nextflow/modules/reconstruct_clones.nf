include { memoryFlags ; optionalFlag ; quoted ; sampleFlags ; shardPrefix ; writeVersions } from '../functions/shell'

// Rebuilds a share of the clones or linked-read molecules.
process RECONSTRUCT_CLONES {
    tag "${meta.id} ${shard}"
    label 'process_low'

    input:
    tuple val(meta), path(alignments, stageAs: 'alignments?/*', arity: '1..*'), val(shard)
    path(reference, stageAs: 'reference/*')

    output:
    tuple val(meta), path("*.clones"), emit: clones
    tuple val(meta), path("*.clones.json"), emit: json
    tuple val(meta), path("*.clones.bed"), emit: bed
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    reconstruct-clones \\
        ${sampleFlags(meta.samples, alignments)} \\
        ${optionalFlag('-r', reference)} \\
        --shard ${shard} \\
        ${memoryFlags(task.memory, 0.5)} --threads ${task.cpus} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    touch ${quoted(prefix)}{.clones,.clones.json,.clones.bed}
    ${writeVersions(task.process)}
    """
}
