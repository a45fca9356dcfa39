include { optionalFlag ; quoted ; writeVersions } from '../functions/shell'

// The calls with the genes that they hit, as a VCF and as a table.
process ANNOTATE_CALLS {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), path(calls, stageAs: 'calls/*')
    path(reference, stageAs: 'reference/*')
    path(genes, stageAs: 'genes/*')
    path(elements, stageAs: 'elements/*')

    output:
    tuple val(meta), path("*.annotated.vcf.gz"), emit: vcf
    tuple val(meta), path("*.annotated.vcf.gz.{tbi,csi}"), emit: index
    tuple val(meta), path("*.annotated.tsv"), emit: table
    tuple val(meta), path("*.annotated.json"), emit: json
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: meta.id
    """
    annotate-calls \\
        ${quoted(calls)} \\
        -r ${quoted(reference)} \\
        ${optionalFlag('--genes', genes)} \\
        ${optionalFlag('--elements', elements)} \\
        ${optionalFlag('--vcf-version', task.ext.vcf_version)} \\
        --threads ${task.cpus} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: meta.id
    """
    touch ${quoted(prefix)}{.annotated.vcf.gz,.annotated.vcf.gz.tbi,.annotated.tsv,.annotated.json}
    ${writeVersions(task.process)}
    """
}
