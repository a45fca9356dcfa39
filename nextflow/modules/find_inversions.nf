include { exclusionFlags ; memoryFlags ; optionalFlag ; ploidyFlags ; quoted ; shardPrefix ; writeVersions } from '../functions/shell'

// Searches a share of the graph for inversions. The reference is optional.
process FIND_INVERSIONS {
    tag "${meta.id} ${shard}"
    label 'process_medium'

    input:
    tuple val(meta), path(graph, stageAs: 'graph/*'), val(shard)
    path(reference, stageAs: 'reference/*')
    path(excluded, stageAs: 'excluded?/*', arity: '0..*')
    path(ploidy_file, stageAs: 'ploidy/*')

    output:
    tuple val(meta), path("*.inversions.json"), emit: json
    tuple val(meta), path("*.inversions.fasta"), emit: fasta
    tuple val(meta), path("*.inversions.vcf"), emit: vcf, optional: true
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    find-inversions \\
        ${quoted(graph)} \\
        ${optionalFlag('-r', reference)} ${exclusionFlags(excluded, params.exclude_contigs, params.keep_all_contigs)} \\
        --shard ${shard} \\
        ${optionalFlag('--vcf-version', task.ext.vcf_version)} \\
        ${memoryFlags(task.memory, 0.5)} --threads ${task.cpus} \\
        ${ploidyFlags(meta.samples, ploidy_file)} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    touch ${quoted(prefix)}{.inversions.json,.inversions.fasta}
    ${writeVersions(task.process)}
    """
}
