include { optionalFlag ; quoted ; quotedAll ; writeVersions } from '../functions/shell'

// Joins the shards of find-insertions, fill or find-inversions.
process GATHER {
    tag "${meta.id}"
    label 'process_single'

    input:
    tuple val(meta), path(shards, stageAs: 'shards/*', arity: '1..*'), path(vcfs, stageAs: 'shards/*')
    path(reference, stageAs: 'reference/*')

    output:
    tuple val(meta), path("*.json"), emit: json
    tuple val(meta), path("*.vcf"), emit: vcf, optional: true
    tuple val(meta), path("*.fasta"), emit: fasta, optional: true
    tuple val(meta), path("*.breakpoints"), emit: breakpoints, optional: true
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: meta.id
    """
    junctura gather \\
        ${quotedAll(shards)} \\
        ${optionalFlag('-r', reference)} \\
        ${optionalFlag('--vcf-version', task.ext.vcf_version)} \\
        --threads ${task.cpus} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: meta.id
    """
    touch ${quoted(prefix)}.${shards[0].name.tokenize('.')[-2]}.json
    ${writeVersions(task.process)}
    """
}
