<tool id="junctura_find_inversions" name="Junctura find-inversions" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>finds inversions between samples, with or without a reference</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
find-inversions
    $file($graph)
    @REFERENCE@
    @EXCLUSIONS@
    @PLOIDY@
    @POPULATION@
    @USE_SAMPLES@
    --max-similarity $advanced.max_similarity
    #if str($advanced.max_complexity)
        --max-complexity $advanced.max_complexity
    #end if
    --max-neighbours $advanced.max_neighbours
    @WALK_LIMITS@
    @MEMORY@
    --vcf-version $vcf_version
@END@
    ]]></command>
    <inputs>
        <expand macro="graph"/>
        <expand macro="optional_reference" help="With one, the inversions get positions and a VCF, and a single sample is enough"/>
        <expand macro="exclusions"/>
        <expand macro="ploidy"/>
        <expand macro="population"/>
        <expand macro="vcf_version"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <param argument="--max-similarity" type="float" value="80" min="0" max="100" label="Most similarity between the two breakpoints, in percent" help="Breakpoints that read alike are more often a repeat than an inversion"/>
            <param argument="--max-complexity" type="integer" optional="true" min="1" max="@LARGEST@" label="Most ways through the graph around a breakpoint" help="If empty, there is no limit. A limit saves time in repeats"/>
            <param argument="--max-neighbours" type="integer" value="5000" min="200" max="1000000" label="Pieces of the graph to search around a breakpoint in repeats"/>
            <expand macro="walk_limits" nodes="500" what="inversion"/>
            <expand macro="use_samples"/>
        </section>
    </inputs>
    <outputs>
        <data name="vcf" format="vcf" from_work_dir="result.inversions.vcf" label="${tool.name} on ${on_string}: inversions">
            <filter>reference['source'] != 'none'</filter>
        </data>
        <data name="fasta" format="fasta" from_work_dir="result.inversions.fasta" label="${tool.name} on ${on_string}: breakpoint sequences"/>
        <data name="json" format="json" from_work_dir="result.inversions.json" label="${tool.name} on ${on_string}: inversions (JSON)"/>
    </outputs>
    <tests>
        <test expect_num_outputs="3">
            <param name="graph" value="family.graph"/>
            <expand macro="test_reference"/>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <expand macro="has_inversion" after="12000" length="1500" genotypes="0/0@NEXT@0/1"/>
                    <expand macro="has_inversion" after="17000" length="80" genotypes="1/1@NEXT@0/1"/>
                    <expand macro="has_passing_calls" count="2"/>
                </assert_contents>
            </output>
        </test>
        <!-- The file makes a male haploid from base 16,001 on. -->
        <test expect_num_outputs="3">
            <param name="graph" value="family.graph"/>
            <expand macro="test_reference"/>
            <section name="sexes">
                <param name="all" value="F"/>
                <param name="by_sample" value="sexes.tsv" ftype="tabular"/>
                <param name="ploidy_file" value="ploidy.tsv" ftype="tabular"/>
            </section>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <expand macro="has_inversion" after="12000" length="1500" genotypes="0/0@NEXT@0/1"/>
                    <expand macro="has_inversion" after="17000" length="80" genotypes="1@NEXT@0/1"/>
                </assert_contents>
            </output>
        </test>
        <!-- With no reference, the calls have lengths but no places. -->
        <test expect_num_outputs="2">
            <param name="graph" value="family.graph"/>
            <section name="advanced">
                <param name="max_complexity" value="100"/>
            </section>
            <output name="fasta" ftype="fasta">
                <assert_contents>
                    <has_line_matching expression="&gt;INV_.*" n="8"/>
                </assert_contents>
            </output>
            <output name="json" ftype="json">
                <assert_contents>
                    <has_text text="&quot;length&quot;: 1500,"/>
                    <has_text text="&quot;length&quot;: 80,"/>
                    <has_text text="&quot;max_complexity&quot;: 100"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

An inversion is a stretch of a chromosome that is turned around. Whatever its length, it leaves the same small pattern
in the graph from **build-graph**, which this tool looks for. It finds inversions of *k* bases or more (31 by default).

- **Without a reference**, it compares the samples of the graph with each other, and the two chromosome copies of each.
- **With a reference**, it also finds inversions that all samples share, and gives each its position.

For shorter inversions use **anchor-match**. For those between long inverted repeats use **reconstruct-clones**.

**Outputs**

The **breakpoint sequences** are four for each inversion: its two ends, in each orientation. The JSON has the length,
sequence and genotypes. With a reference there is also a VCF, in which an inversion runs from the base after POS to END.

@HELP_GENOTYPES@
    ]]></help>
    <expand macro="citations">
        <expand macro="cite_takeabreak"/>
    </expand>
</tool>
