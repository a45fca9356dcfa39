<tool id="junctura_build_graph" name="Junctura build-graph" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>turns reads into a de Bruijn graph</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
build-graph
    @SAMPLES@
    @REFERENCE@
    @GRAPH_SETTINGS@
    @POPULATION@
    $advanced.gfa
    @MEMORY@
@END@
    ]]></command>
    <expand macro="no_read_lists"/>
    <inputs>
        <expand macro="samples"/>
        <expand macro="optional_reference"/>
        <expand macro="population"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="graph_settings"/>
            <param argument="--gfa" type="boolean" truevalue="--gfa" falsevalue="" checked="false" label="Also write the graph as GFA" help="For viewers such as Bandage"/>
        </section>
    </inputs>
    <outputs>
        <data name="graph" format="junctura_graph" from_work_dir="result.graph" label="${tool.name} on ${on_string}: graph"/>
        <data name="json" format="json" from_work_dir="result.graph.json" label="${tool.name} on ${on_string}: statistics (JSON)"/>
        <data name="gfa" format="gfa1" from_work_dir="result.gfa" label="${tool.name} on ${on_string}: GFA">
            <filter>advanced['gfa']</filter>
        </data>
    </outputs>
    <tests>
        <!-- Two samples in two layouts; one takes the name of its dataset. -->
        <test expect_num_outputs="2">
            <repeat name="samples">
                <conditional name="reads">
                    <param name="layout" value="paired_collection"/>
                    <param name="pair">
                        <expand macro="test_pair" sample="mother"/>
                    </param>
                    <param name="sample_name" value="the mother"/>
                </conditional>
            </repeat>
            <expand macro="test_cram_sample"/>
            <expand macro="test_cached_reference"/>
            <output name="graph" ftype="junctura_graph">
                <assert_contents>
                    <has_size min="10000"/>
                </assert_contents>
            </output>
            <output name="json" ftype="json">
                <assert_contents>
                    <has_text_matching expression="&quot;name&quot;: &quot;the mother&quot;.*\n.*&quot;name&quot;: &quot;child.cram&quot;"/>
                    <!-- The 20,000 bases of the reference and the 520 inserted, give or take the junctions and ends. -->
                    <has_text_matching expression="&quot;solid_kmers&quot;: 2[01]\d\d\d\b"/>
                </assert_contents>
            </output>
        </test>
        <!-- An assembly with no repeats is one unitig, with every k-mer once. -->
        <test expect_num_outputs="3">
            <repeat name="samples">
                <conditional name="reads">
                    <param name="layout" value="single"/>
                    <param name="datasets" value="reference.fa" ftype="fasta"/>
                </conditional>
            </repeat>
            <section name="advanced">
                <param name="kmer_size" value="25"/>
                <param name="min_count" value="1"/>
                <param name="gfa" value="true"/>
            </section>
            <output name="gfa" ftype="gfa1">
                <assert_contents>
                    <has_line_matching expression="S\t.*" n="1"/>
                    <has_line_matching expression="S\t\S+\t[ACGT]{20000}\t.*KC:i:19976"/>
                </assert_contents>
            </output>
        </test>
        <!-- Datasets that are given as a pair must be mates. -->
        <test expect_failure="true" expect_exit_code="1">
            <repeat name="samples">
                <conditional name="reads">
                    <param name="layout" value="paired"/>
                    <param name="forward" value="mother_1.fq.gz" ftype="fastqsanger.gz"/>
                    <param name="reverse" value="child_1.fq.gz" ftype="fastqsanger.gz"/>
                </conditional>
            </repeat>
            <assert_stderr>
                <has_text_matching expression="child_1.fq.gz, record 1: these are not the mates of \S*mother_1.fq.gz"/>
            </assert_stderr>
        </test>
        <!-- The name chooses one of a file's two samples, and a duplicate does not count. -->
        <test expect_num_outputs="2">
            <repeat name="samples">
                <conditional name="reads">
                    <param name="layout" value="single"/>
                    <param name="datasets" value="two_samples.sam" ftype="sam"/>
                    <param name="sample_name" value="child"/>
                </conditional>
            </repeat>
            <output name="json" ftype="json">
                <assert_contents>
                    <has_text text="&quot;reads&quot;: 3, &quot;bases&quot;: 180, &quot;flagged_reads&quot;: 1"/>
                    <has_text text="also holds reads of mother, which are left out"/>
                </assert_contents>
            </output>
        </test>
        <!-- A list of paths is not followed, and the error names the dataset. -->
        <test expect_failure="true" expect_exit_code="1">
            <repeat name="samples">
                <conditional name="reads">
                    <param name="layout" value="single"/>
                    <param name="datasets" value="paths.txt" ftype="fastqsanger"/>
                </conditional>
            </repeat>
            <assert_stderr>
                <has_text text="paths.txt: expected reads as FASTQ, FASTA, BAM or CRAM; lists of files are turned off"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

This is the first step in finding insertions and inversions without mapping the reads. It cuts the reads into
overlapping words of *k* bases (k-mers), drops the rare ones as sequencing errors, and joins the rest into a graph that
spells out the genomes of your samples.

Give it short reads of whole genomes, ideally at 30x or more. They need no trimming. A graph holds up to 64 samples.

@HELP_SAMPLES@

**Outputs**

- The **graph** is the input of **find-insertions**, **fill** and **find-inversions**.
- The **statistics** hold each sample's coverage and estimated genome size. **report-calls** draws and checks them.
    ]]></help>
    <expand macro="citations">
        <expand macro="cite_mindthegap"/>
    </expand>
</tool>
