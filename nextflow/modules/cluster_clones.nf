include { exclusionFlags ; optionalFlag ; ploidyFlags ; quoted ; quotedAll ; writeVersions } from '../functions/shell'

// Calls large variants from the clones of all shards.
process CLUSTER_CLONES {
    tag "${meta.id}"
    label 'process_low'

    input:
    tuple val(meta), path(clones, stageAs: 'shards/*', arity: '1..*')
    path(reference, stageAs: 'reference/*')
    path(gaps, stageAs: 'gaps/*')
    path(segdups, stageAs: 'segdups/*')
    path(excluded, stageAs: 'excluded?/*', arity: '0..*')
    path(ploidy_file, stageAs: 'ploidy/*')

    output:
    tuple val(meta), path("*.large.json"), emit: json
    tuple val(meta), path("*.large.vcf"), emit: vcf
    tuple val(meta), path("*.large.bedpe"), emit: bedpe
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: meta.id
    """
    cluster-clones \\
        ${quotedAll(clones)} \\
        ${optionalFlag('-r', reference)} ${exclusionFlags(excluded, params.exclude_contigs, params.keep_all_contigs)} \\
        ${optionalFlag('--gaps', gaps)} \\
        ${optionalFlag('--segdups', segdups)} \\
        ${optionalFlag('--vcf-version', task.ext.vcf_version)} \\
        --threads ${task.cpus} \\
        ${ploidyFlags(meta.samples, ploidy_file)} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: meta.id
    """
    touch ${quoted(prefix)}{.large.json,.large.vcf,.large.bedpe}
    ${writeVersions(task.process)}
    """
}
