include { exclusionFlags ; optionalFlag ; quoted ; quotedAll ; writeVersions } from '../functions/shell'

// One VCF of all methods' calls.
process MERGE_CALLS {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), path(results, stageAs: 'results/*', arity: '1..*')
    path(reference, stageAs: 'reference/*')
    path(regions, stageAs: 'regions/*')
    path(excluded, stageAs: 'excluded?/*', arity: '0..*')

    output:
    tuple val(meta), path("*.variants.vcf.gz"), emit: vcf
    tuple val(meta), path("*.variants.vcf.gz.{tbi,csi}"), emit: index
    tuple val(meta), path("*.variants.json"), emit: json
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: meta.id
    """
    merge-calls \\
        ${quotedAll(results)} \\
        -r ${quoted(reference)} ${exclusionFlags(excluded, params.exclude_contigs, params.keep_all_contigs)} \\
        ${optionalFlag('--regions', regions)} \\
        ${optionalFlag('--vcf-version', task.ext.vcf_version)} \\
        --threads ${task.cpus} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: meta.id
    """
    touch ${quoted(prefix)}{.variants.vcf.gz,.variants.vcf.gz.tbi,.variants.json}
    ${writeVersions(task.process)}
    """
}
