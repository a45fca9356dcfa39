include { exclusionFlags ; memoryFlags ; optionalFlag ; ploidyFlags ; quoted ; quotedAll ; sampleFlags ; shardPrefix ; writeVersions } from '../functions/shell'

// The reads judge the alleles of a share of the loci.
process GENOTYPE_CALLS {
    tag "${meta.id} ${shard}"
    label 'process_medium'

    input:
    tuple val(meta), path(calls, stageAs: 'calls/*', arity: '0..*'), path(reads, stageAs: 'reads?/*', arity: '1..*'), val(shard)
    path(reference, stageAs: 'reference/*')
    path(known, stageAs: 'known/*')
    path(regions, stageAs: 'regions/*')
    path(excluded, stageAs: 'excluded?/*', arity: '0..*')
    path(ploidy_file, stageAs: 'ploidy/*')

    output:
    tuple val(meta), path("*.genotyped.json"), emit: json
    tuple val(meta), path("*.genotyped.vcf.gz"), emit: vcf
    tuple val(meta), path("*.genotyped.vcf.gz.{tbi,csi}"), emit: index
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    def prefix = task.ext.prefix ?: shardPrefix(meta, shard)
    """
    genotype-calls \\
        ${quotedAll(calls)} ${known ? quoted(known) : ''} \\
        ${sampleFlags(meta.samples, reads)} \\
        -r ${quoted(reference)} ${exclusionFlags(excluded, params.exclude_contigs, params.keep_all_contigs)} \\
        ${optionalFlag('--regions', regions)} \\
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
    touch ${quoted(prefix)}{.genotyped.json,.genotyped.vcf.gz,.genotyped.vcf.gz.tbi}
    ${writeVersions(task.process)}
    """
}
