<macros>
    <token name="@FASTQ@">fastqsanger,fastqsanger.gz,fastqsanger.bz2,fastqillumina,fastqillumina.gz</token>
    <token name="@FASTA@">fasta,fasta.gz</token>
    <token name="@ALIGNMENTS@">bam,unsorted.bam,qname_sorted.bam,cram,sam</token>
    <token name="@VCF@">vcf,vcf_bgzip</token>
    <token name="@LARGEST@">2147483647</token>

    <!-- The command quotes such text, so Galaxy need not rewrite its characters. -->
    <xml name="free_text">
        <sanitizer sanitize="false"/>
        <validator type="regex" message="Use no tabs or line breaks">[^\x00-\x1f\x7f]*\Z</validator>
    </xml>

    <xml name="sample_name" token_several="A BAM with several SM tags is then several samples; give one of the tags to choose it">
        <param name="sample_name" type="text" optional="true" label="Sample name" help="If empty, the name of the paired collection or of the first dataset. @SEVERAL@">
            <expand macro="free_text"/>
            <validator type="regex" message="A sample name cannot start with a hyphen">(?!-)</validator>
        </param>
    </xml>

    <xml name="samples" token_least="1" token_help="">
        <repeat name="samples" title="Sample" min="@LEAST@" default="1" max="64" help="@HELP@">
            <conditional name="reads">
                <param name="layout" type="select" label="The reads are">
                    <option value="paired" selected="true">Paired, in two datasets</option>
                    <option value="paired_collection">Paired, in a collection</option>
                    <option value="single">Single-end, interleaved, BAM, CRAM or an assembly</option>
                    <option value="list">A list of samples, paired or not</option>
                </param>
                <when value="paired">
                    <param name="forward" type="data" format="@FASTQ@" label="Forward reads"/>
                    <param name="reverse" type="data" format="@FASTQ@" label="Reverse reads"/>
                    <expand macro="sample_name"/>
                </when>
                <when value="paired_collection">
                    <param name="pair" type="data_collection" collection_type="paired" format="@FASTQ@,@FASTA@" label="Paired reads"/>
                    <expand macro="sample_name"/>
                </when>
                <when value="single">
                    <param name="datasets" type="data" multiple="true" format="@FASTQ@,@FASTA@,@ALIGNMENTS@" label="Reads" help="Several datasets are pooled, as the lanes of one sample"/>
                    <expand macro="sample_name"/>
                </when>
                <when value="list">
                    <param name="cohort" type="data_collection" collection_type="list,list:paired" format="@FASTQ@,@FASTA@,@ALIGNMENTS@" label="List of samples" help="Each element is one sample, named as in the list"/>
                </when>
            </conditional>
        </repeat>
    </xml>

    <xml name="reference_sources">
        <option value="history">From the history</option>
        <option value="cached">Built in</option>
    </xml>
    <xml name="reference_cases">
        <when value="history">
            <param name="fasta" type="data" format="@FASTA@,genbank,genbank.gz,gff3" label="Reference sequence" help="FASTA, GenBank, or GFF3 that ends with its sequence"/>
        </when>
        <when value="cached">
            <param name="genome" type="select" label="Built-in genome">
                <options from_data_table="all_fasta">
                    <filter type="sort_by" column="2"/>
                </options>
                <validator type="no_options" message="This server has no built-in genomes; take one from the history"/>
            </param>
        </when>
    </xml>
    <xml name="reference" token_help="">
        <conditional name="reference">
            <param name="source" type="select" label="Reference genome" help="@HELP@">
                <expand macro="reference_sources"/>
            </param>
            <expand macro="reference_cases"/>
        </conditional>
    </xml>
    <xml name="optional_reference" token_help="Needed only to decode CRAM">
        <conditional name="reference">
            <param name="source" type="select" label="Reference genome" help="@HELP@">
                <option value="none" selected="true">None</option>
                <expand macro="reference_sources"/>
            </param>
            <when value="none"/>
            <expand macro="reference_cases"/>
        </conditional>
    </xml>

    <xml name="exclusions">
        <section name="exclusions" title="Parts of the reference to set aside" expanded="false" help="Make the same choice in every Junctura tool">
            <param argument="--keep-all-contigs" type="boolean" truevalue="--keep-all-contigs" falsevalue="" checked="false" label="Keep ALT, patch, decoy and HLA contigs" help="They repeat the chromosomes, so variants under them are lost"/>
            <param name="contigs" type="text" optional="true" label="Contigs to set aside" help="Names, joined by commas">
                <expand macro="free_text"/>
                <!-- The flag also takes a path, which would let a user read the files of another. -->
                <validator type="regex" message="Use no slash, and no hyphen in front">(?!-)[^/]*\Z</validator>
            </param>
            <param argument="--exclude" type="data" format="bed,txt,sam" optional="true" label="Regions or contigs to set aside" help="BED, a list of names, or the .alt file of the reference"/>
        </section>
    </xml>

    <xml name="graph">
        <param name="graph" type="data" format="junctura_graph" label="Graph" help="From Junctura build-graph"/>
    </xml>

    <xml name="graph_settings">
        <param argument="--kmer-size" type="integer" optional="true" min="15" max="127" label="k-mer size" help="Leave it empty for 31, or less for reads under 50 bases. An odd number, well under the read length. A larger one gets through more repeats, but needs deeper reads">
            <validator type="expression" message="The k-mer size must be odd">not value or int(value) % 2 == 1</validator>
        </param>
        <param argument="--min-count" type="text" value="auto" optional="false" label="Times that a k-mer must be seen" help="Rarer ones are dropped as sequencing errors. Give auto, a number, or one for each sample, as in auto,1. An assembly needs 1">
            <validator type="regex" message="Give auto or a number from 1 to 9999, or several with commas between them">(auto|[1-9][0-9]{0,3})(,(auto|[1-9][0-9]{0,3}))*\Z</validator>
        </param>
    </xml>

    <xml name="index_cases">
        <when value="history">
            <param name="dataset" type="data" format="junctura_index" label="Index" help="From Junctura index-bwt"/>
        </when>
        <when value="cached">
            <param name="genome" type="select" label="Built-in index">
                <options from_data_table="junctura_indexes">
                    <filter type="sort_by" column="2"/>
                </options>
                <validator type="no_options" message="This server has no built-in indexes; make one with Junctura index-bwt"/>
            </param>
        </when>
    </xml>

    <xml name="genes">
        <param argument="--genes" type="data" format="gff3,gtf,gff,genbank,genbank.gz" optional="true" label="Genes" help="GFF3, GTF or GenBank. If the reference is GenBank or GFF3, leave this empty to use its own"/>
    </xml>

    <xml name="known">
        <param name="known" type="data" format="@VCF@" optional="true" label="Known alleles" help="A VCF from anywhere. Each of its alleles is genotyped, beside those that were found"/>
    </xml>

    <xml name="regions">
        <param argument="--regions" type="data" format="bed" optional="true" label="Only these regions"/>
    </xml>

    <xml name="listing">
        <param argument="--min-length" type="integer" value="0" min="0" max="10000000" label="Shortest variant to list" help="In bases. Insertions of unknown length are always listed."/>
        <param argument="--keep-rejected" type="boolean" truevalue="--keep-rejected" falsevalue="" checked="false" label="Also list the alleles that no sample carries"/>
    </xml>

    <xml name="vcf_version">
        <param argument="--vcf-version" type="select" label="Version of VCF" help="Some tools of Picard and GATK refuse 4.3">
            <option value="4.3" selected="true">4.3</option>
            <option value="4.2">4.2</option>
        </param>
    </xml>

    <xml name="ploidy">
        <param argument="--ploidy" type="select" label="Ploidy">
            <option value="2" selected="true">Diploid</option>
            <option value="1">Haploid, as bacteria</option>
            <option value="GRCh38">Human, by sex: GRCh38</option>
            <option value="GRCh37">Human, by sex: GRCh37</option>
            <option value="CHM13">Human, by sex: T2T-CHM13</option>
        </param>
        <section name="sexes" title="Sex chromosomes" expanded="false" help="A male's X and Y are haploid outside the pseudoautosomal regions">
            <param name="all" type="select" label="Sex of the samples">
                <option value="unknown" selected="true">Unknown, or not the same</option>
                <option value="F">Female</option>
                <option value="M">Male</option>
            </param>
            <param name="by_sample" type="data" format="tabular,txt,csv" optional="true" label="Sex of each sample" help="A name and M or F on each line, or a PED file"/>
            <param argument="--ploidy-file" type="data" format="tabular,txt" optional="true" label="Ploidy by region" help="For other species: the columns CHROM, FROM, TO, SEX and PLOIDY, as for bcftools call"/>
        </section>
    </xml>

    <xml name="population">
        <param argument="--population" type="boolean" truevalue="--population" falsevalue="" checked="false" label="The cells of a sample differ" help="For a mixed culture or a tumour. No ploidy is assumed, and rare variants are kept. Choose the same in every step"/>
        <param argument="--min-fraction" type="float" value="0.05" min="0.001" max="0.5" label="Rarest variant to look for" help="As a share of the cells. It is used only if they differ"/>
    </xml>

    <xml name="use_samples">
        <repeat name="use_samples" title="Sample to use" max="64" help="With none, all samples of the graph are used">
            <param argument="--use-sample" type="text" optional="false" label="Name" help="Click on the graph in the history to see its samples">
                <expand macro="free_text"/>
                <validator type="empty_field"/>
            </param>
        </repeat>
    </xml>

    <xml name="walk_limits" tokens="nodes,what">
        <param argument="--max-length" type="integer" value="10000" min="1" max="10000000" label="Longest @WHAT@ to assemble, in bp"/>
        <param argument="--max-nodes" type="integer" value="@NODES@" min="1" max="10000000" label="Pieces of the graph to search from each side" help="More gets through more repeats, and takes longer"/>
        <param argument="--min-identity" type="float" value="90" min="0" max="100" label="Identity at which two assemblies count as one, in percent" help="Assemblies that are less alike make the result ambiguous"/>
    </xml>
</macros>
