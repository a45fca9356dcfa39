include { exclusionFlags ; memoryFlags ; optionalFlag ; ploidyFlags ; quoted ; sampleFlags ; shardPrefix ; writeVersions } from '../functions/shell'

// Assembles the insertions at a share of the sites.
process FILL {
    tag "${meta.id} ${shard}"
    label 'process_medium'

    input:
    tuple val(meta), path(graph, stageAs: 'graph/*'), path(sites, stageAs: 'sites/*'), path(reads, stageAs: 'reads?/*', arity: '1..*'), val(shard)
    path(reference, stageAs: 'reference/*')
    path(elements, stageAs: 'elements/*')
    path(excluded, stageAs: 'excluded?/*', arity: '0..*')
    path(ploidy_file, stageAs: 'ploidy/*')

    output:
    tuple val(meta), path("*.insertions.json"), emit: json
    tuple val(meta), path("*.insertions.vcf"), emit: vcf
    tuple val(meta), path("*.insertions.fasta"), emit: fasta
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    fill \\
        ${quoted(graph)} \\
        --sites ${quoted(sites)} \\
        ${sampleFlags(meta.samples, reads)} \\
        -r ${quoted(reference)} ${exclusionFlags(excluded, params.exclude_contigs, params.keep_all_contigs)} \\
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
    touch ${quoted(prefix)}{.insertions.json,.insertions.vcf,.insertions.fasta}
    ${writeVersions(task.process)}
    """
}
