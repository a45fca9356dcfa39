include { writeVersions } from '../functions/shell'

// Simulates the sample of `-profile test`, so that no data need be fetched or shipped.
process DEMO_DATA {
    label 'process_single'

    output:
    path 'input', emit: folder
    path 'versions.yml', emit: versions

    script:
    def args = task.ext.args ?: ''
    """
    junctura demo --no-call -o . ${args}
    ${writeVersions(task.process)}
    """

    stub:
    """
    mkdir input
    touch input/demo{_1.fq,_2.fq,.linked.bam,.reference.fa,.elements.fa}
    printf 'sample,fastq_1,fastq_2,clones\\ndemo,demo_1.fq,demo_2.fq,demo.linked.bam\\n' > input/demo.samples.csv
    ${writeVersions(task.process)}
    """
}
