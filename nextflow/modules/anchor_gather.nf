include { optionalFlag ; ploidyFlags ; quoted ; quotedAll ; writeVersions } from '../functions/shell'

// Calls microinversions from the evidence of all shards.
process ANCHOR_GATHER {
    tag "${meta.id}"
    label 'process_low'

    input:
    tuple val(meta), path(evidence, stageAs: 'shards/*', arity: '1..*')
    path(index, stageAs: 'index/*')
    path(ploidy_file, stageAs: 'ploidy/*')

    output:
    tuple val(meta), path("*.microinversions.json"), emit: json
    tuple val(meta), path("*.microinversions.vcf"), emit: vcf
    tuple val(meta), path("*.microinversions.bed"), emit: bed
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: meta.id
    """
    anchor-match \\
        ${quoted(index)} \\
        --gather ${quotedAll(evidence)} \\
        ${optionalFlag('--vcf-version', task.ext.vcf_version)} \\
        --threads ${task.cpus} \\
        ${ploidyFlags(meta.samples, ploidy_file)} \\
        -o ${quoted(prefix)} ${args}
    ${writeVersions(task.process)}
    """

    stub:
    def prefix = task.ext.prefix ?: meta.id
    """
    touch ${quoted(prefix)}{.microinversions.json,.microinversions.vcf,.microinversions.bed}
    ${writeVersions(task.process)}
    """
}
