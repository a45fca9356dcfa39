<tool id="junctura_trim" name="Junctura trim" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>cuts poor ends and adapters from reads</description>
    <macros>
        <import>macros.xml</import>
        <xml name="bases_only">
            <validator type="regex" message="Use only bases and IUPAC codes">(?i)[ACGTURYSWKMBDHVN]*\Z</validator>
        </xml>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
trim
    #if $reads.layout == 'paired'
        #set $source = $reads.forward
        $file($reads.forward) $file($reads.reverse)
    #elif $reads.layout == 'paired_collection'
        #set $source = $reads.pair
        $file($reads.pair.forward) $file($reads.pair.reverse)
    #else
        #set $source = $reads.dataset
        #set $reference = $reads.reference
        $file($reads.dataset)
        @REFERENCE@
    #end if
    ## With no name, alignments of several samples are refused and not pooled.
    #if $sample_name or $reads.layout != 'single' or $reads.dataset.ext.startswith('fastq')
        --sample-name=$quote(str($sample_name or $name_of($source)))
    #end if
    --quality-cutoff $advanced.start_quality,$quality_cutoff
    --minimum-length $minimum_length
    $find_adapters
    #if $adapter
        --adapter '$adapter'
    #end if
    #if $advanced.mate_adapter
        --mate-adapter '$advanced.mate_adapter'
    #end if
    --adapter-error-rate $advanced.adapter_error_rate
    --adapter-overlap $advanced.adapter_overlap
    --poly-g $advanced.poly_g
    --clip-start $advanced.clip_start
    --clip-end $advanced.clip_end
@END@
    ]]></command>
    <expand macro="no_read_lists"/>
    <inputs>
        <conditional name="reads">
            <param name="layout" type="select" label="The reads are">
                <option value="paired" selected="true">Paired, in two datasets</option>
                <option value="paired_collection">Paired, in a collection</option>
                <option value="single">Single-end, interleaved, BAM or CRAM</option>
            </param>
            <when value="paired">
                <param name="forward" type="data" format="@FASTQ@" label="Forward reads"/>
                <param name="reverse" type="data" format="@FASTQ@" label="Reverse reads"/>
            </when>
            <when value="paired_collection">
                <param name="pair" type="data_collection" collection_type="paired" format="@FASTQ@" label="Paired reads"/>
            </when>
            <when value="single">
                <param name="dataset" type="data" format="@FASTQ@,@ALIGNMENTS@" label="Reads"/>
                <expand macro="optional_reference"/>
            </when>
        </conditional>
        <expand macro="sample_name" several="Of a BAM with several SM tags, give the one to trim"/>
        <param argument="--quality-cutoff" type="integer" value="20" min="0" max="93" label="Quality below which the 3' end is cut" help="0 turns this off"/>
        <param argument="--minimum-length" type="integer" value="30" min="0" max="@LARGEST@" label="Shortest read to keep" help="A shorter read is dropped, and so is its mate"/>
        <param argument="--find-adapters" type="boolean" truevalue="--find-adapters" falsevalue="" checked="false" label="Find the adapters in the reads, and cut them" help="Leave the fields for adapters empty if you choose this"/>
        <param argument="--adapter" type="text" optional="true" label="Adapter at the 3' end" help="For Illumina TruSeq, AGATCGGAAGAGC. Give it only if you do not let it be found">
            <expand macro="bases_only"/>
        </param>
        <section name="advanced" title="Advanced options" expanded="false">
            <param name="start_quality" type="integer" value="0" min="0" max="93" label="Quality below which the 5' end is cut" help="0 turns this off"/>
            <param argument="--mate-adapter" type="text" optional="true" label="Adapter of the reverse reads" help="If empty, the same as above">
                <expand macro="bases_only"/>
            </param>
            <param argument="--adapter-error-rate" type="float" value="0.1" min="0" max="0.5" label="Mismatches allowed for each base of the adapter"/>
            <param argument="--adapter-overlap" type="integer" value="3" min="1" max="@LARGEST@" label="Fewest adapter bases that count at the end of a read"/>
            <param argument="--poly-g" type="integer" value="0" min="0" max="@LARGEST@" label="Shortest tail of G to cut" help="NextSeq and NovaSeq read G where there is no signal; try 10. 0 turns this off"/>
            <param argument="--clip-start" type="integer" value="0" min="0" max="@LARGEST@" label="Bases to cut from the 5' end of every read"/>
            <param argument="--clip-end" type="integer" value="0" min="0" max="@LARGEST@" label="Bases to cut from the 3' end of every read"/>
        </section>
    </inputs>
    <outputs>
        <data name="trimmed" format="fastqsanger.gz" from_work_dir="result.trimmed.fastq.gz" label="${tool.name} on ${on_string}: reads">
            <filter>reads['layout'] == 'single'</filter>
        </data>
        <data name="trimmed_forward" format="fastqsanger.gz" from_work_dir="result.trimmed_1.fastq.gz" label="${tool.name} on ${on_string}: forward reads">
            <filter>reads['layout'] == 'paired'</filter>
        </data>
        <data name="trimmed_reverse" format="fastqsanger.gz" from_work_dir="result.trimmed_2.fastq.gz" label="${tool.name} on ${on_string}: reverse reads">
            <filter>reads['layout'] == 'paired'</filter>
        </data>
        <collection name="trimmed_pair" type="paired" label="${tool.name} on ${on_string}: paired reads">
            <data name="forward" format="fastqsanger.gz" from_work_dir="result.trimmed_1.fastq.gz"/>
            <data name="reverse" format="fastqsanger.gz" from_work_dir="result.trimmed_2.fastq.gz"/>
            <filter>reads['layout'] == 'paired_collection'</filter>
        </collection>
        <data name="json" format="json" from_work_dir="result.trim.json" label="${tool.name} on ${on_string}: statistics (JSON)"/>
    </outputs>
    <tests>
        <!-- Each read has 60 bases, and is named after its fault. The mates have none. -->
        <test expect_num_outputs="3">
            <conditional name="reads">
                <param name="layout" value="paired"/>
                <param name="forward" value="faulty_1.fq" ftype="fastqsanger"/>
                <param name="reverse" value="faulty_2.fq" ftype="fastqsanger"/>
            </conditional>
            <param name="sample_name" value="lane 1"/>
            <param name="adapter" value="AGATCGGAAGAGC"/>
            <output name="trimmed_forward" ftype="fastqsanger.gz" decompress="true">
                <assert_contents>
                    <has_text_matching expression="@good_for_50/1\n[ACGT]{50}\n"/>
                    <has_text_matching expression="@adapter_after_40/1\n[ACGT]{40}\n"/>
                    <has_text_matching expression="@poly_g_after_45/1\n[ACGT]{60}\n"/>
                    <has_n_lines n="12"/>
                </assert_contents>
            </output>
            <output name="trimmed_reverse" ftype="fastqsanger.gz" decompress="true">
                <assert_contents>
                    <has_line_matching expression="[ACGT]{60}" n="3"/>
                    <not_has_text text="good_for_10"/>
                </assert_contents>
            </output>
            <output name="json" ftype="json">
                <assert_contents>
                    <has_text text="&quot;sample&quot;: &quot;lane 1&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="2">
            <conditional name="reads">
                <param name="layout" value="single"/>
                <param name="dataset" value="faulty_1.fq" ftype="fastqsanger"/>
            </conditional>
            <param name="minimum_length" value="5"/>
            <section name="advanced">
                <param name="poly_g" value="10"/>
                <param name="clip_start" value="2"/>
            </section>
            <output name="trimmed" ftype="fastqsanger.gz" decompress="true">
                <assert_contents>
                    <has_text_matching expression="@good_for_10/1\n[ACGT]{8}\n"/>
                    <has_text_matching expression="@adapter_after_40/1\n[ACGT]{58}\n"/>
                    <has_text_matching expression="@poly_g_after_45/1\n[ACGT]{43}\n"/>
                </assert_contents>
            </output>
        </test>
        <!-- Fragments of 40 to 45 bases, read with 60. Their adapter is of no known kit. -->
        <test expect_num_outputs="3">
            <conditional name="reads">
                <param name="layout" value="paired"/>
                <param name="forward" value="short_1.fq" ftype="fastqsanger"/>
                <param name="reverse" value="short_2.fq" ftype="fastqsanger"/>
            </conditional>
            <param name="find_adapters" value="true"/>
            <output name="trimmed_reverse" ftype="fastqsanger.gz" decompress="true">
                <assert_contents>
                    <has_text_matching expression="@fragment_of_40/2\n[ACGT]{40}\n"/>
                    <has_text_matching expression="@fragment_of_45/2\n[ACGT]{45}\n"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="2">
            <conditional name="reads">
                <param name="layout" value="single"/>
                <param name="dataset" value="two_samples.sam" ftype="sam"/>
            </conditional>
            <assert_stderr>
                <has_text text="holds several samples (mother, child)"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

It cuts bases of poor quality, tails of G and adapters from reads, and drops reads that end up too short. Mates are kept
or dropped together. Use it before **anchor-match**, which does not look at base qualities.

Quality trimming follows the rule of BWA and Cutadapt. Give the adapter, or let it be found: paired reads show any
adapter where the mates overlap, and single reads are searched for those of the usual kits.

To trim a list of pairs, choose *Paired, in a collection* and select the list. Galaxy runs one job for each pair.

**Outputs**

The **reads** come out as they went in: in two datasets, a collection, or one dataset. Mates from a BAM are interleaved.
The **statistics** count what was cut, and **report-calls** draws them.
    ]]></help>
    <expand macro="citations">
        <expand macro="cite_muinvert"/>
    </expand>
</tool>
