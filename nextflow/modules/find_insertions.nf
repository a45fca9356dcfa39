include { exclusionFlags ; memoryFlags ; optionalFlag ; ploidyFlags ; quoted ; shardPrefix ; writeVersions } from '../functions/shell'

// Finds the insertion sites and the deletions in a share of the reference.
process FIND_INSERTIONS {
    tag "${meta.id} ${shard}"
    label 'process_medium'

    input:
    tuple val(meta), path(graph, stageAs: 'graph/*'), val(shard)
    path(reference, stageAs: 'reference/*')
    path(regions, stageAs: 'regions/*')
    path(elements, stageAs: 'elements/*')
    path(excluded, stageAs: 'excluded?/*', arity: '0..*')
    path(ploidy_file, stageAs: 'ploidy/*')

    output:
    tuple val(meta), path("*.sites.json"), emit: json
    tuple val(meta), path("*.deletions.json"), emit: deletions
    tuple val(meta), path("*.breakpoints"), emit: breakpoints
    tuple val(meta), path("*.othervariants.vcf"), emit: vcf
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    find-insertions \\
        ${quoted(graph)} \\
        -r ${quoted(reference)} ${exclusionFlags(excluded, params.exclude_contigs, params.keep_all_contigs)} \\
        ${optionalFlag('--regions', regions)} \\
        ${optionalFlag('--elements', elements)} \\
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
    touch ${quoted(prefix)}{.sites.json,.deletions.json,.breakpoints,.othervariants.vcf}
    ${writeVersions(task.process)}
    """
}
