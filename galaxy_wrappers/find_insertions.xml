<tool id="junctura_find_insertions" name="Junctura find-insertions" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>finds the places where samples have sequence that the reference lacks</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
find-insertions
    $file($graph)
    @REFERENCE@
    @EXCLUSIONS@
    @PLOIDY@
    @POPULATION@
    @REGIONS@
    #if $elements
        --elements $file($elements)
    #end if
    @USE_SAMPLES@
    $advanced.homozygous_only
    $advanced.skip_repeats
    --max-homology $advanced.max_homology
    --max-copies $advanced.max_copies
    #if str($advanced.max_branching)
        --max-branching $advanced.max_branching
    #end if
    @MEMORY@
    --vcf-version $vcf_version
@END@
    ]]></command>
    <inputs>
        <expand macro="graph"/>
        <expand macro="reference"/>
        <expand macro="exclusions"/>
        <expand macro="ploidy"/>
        <expand macro="population"/>
        <expand macro="regions"/>
        <param argument="--elements" type="data" format="@FASTA@" optional="true" label="Mobile elements" help="A deletion that matches one of these sequences is named after it"/>
        <expand macro="vcf_version"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <param argument="--homozygous-only" type="boolean" truevalue="--homozygous-only" falsevalue="" checked="false" label="Skip heterozygous variants"/>
            <param argument="--skip-repeats" type="boolean" truevalue="--skip-repeats" falsevalue="" checked="false" label="Skip long tandem repeats" help="This saves time if genotype-calls will report the alleles that the reads spell"/>
            <param argument="--max-homology" type="integer" value="10000" min="0" max="1000000" label="Longest sequence repeated on both sides of a site, in bp" help="This is also the longest tandem duplication that is found"/>
            <param argument="--max-copies" type="integer" value="30" min="1" max="255" label="Most copies in the reference of the sequence beside a site"/>
            <param argument="--max-branching" type="integer" optional="true" min="0" max="@LARGEST@" label="Most branches of the graph in the 100 bp before a heterozygous site" help="If empty, there is no limit"/>
            <param name="write_breakpoints" type="boolean" checked="false" label="Also write the sites in MindTheGap's format"/>
            <param name="write_deletions" type="boolean" checked="false" label="Also write the candidate deletions and long duplications" help="Most are false until genotype-calls has judged them"/>
            <expand macro="use_samples"/>
        </section>
    </inputs>
    <outputs>
        <data name="small_variants" format="vcf" from_work_dir="result.othervariants.vcf" label="${tool.name} on ${on_string}: SNPs and deletions"/>
        <data name="breakpoints" format="fasta" from_work_dir="result.breakpoints" label="${tool.name} on ${on_string}: breakpoints">
            <filter>advanced['write_breakpoints']</filter>
        </data>
        <data name="deletions" format="json" from_work_dir="result.deletions.json" label="${tool.name} on ${on_string}: candidate deletions (JSON)">
            <filter>advanced['write_deletions']</filter>
        </data>
        <!-- Last, because the form of fill proposes the newest dataset that fits, and a VCF would. -->
        <data name="sites" format="json" from_work_dir="result.sites.json" label="${tool.name} on ${on_string}: sites (JSON)"/>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="graph" value="family.graph"/>
            <expand macro="test_reference"/>
            <output name="sites" ftype="json">
                <assert_contents>
                    <has_text text="&quot;leaves&quot;: 3000, &quot;rejoins&quot;: 3000"/>
                    <has_text text="&quot;leaves&quot;: 6000, &quot;rejoins&quot;: 6000"/>
                </assert_contents>
            </output>
            <output name="small_variants" ftype="vcf">
                <assert_contents>
                    <has_line_matching expression="chr1\t15001\t\S+\tA\tG\t\S+\tPASS\t\S+\tGT@NEXT@1/1@NEXT@0/1:\S+"/>
                </assert_contents>
            </output>
        </test>
        <!-- The region holds both insertions, of which the mother has one. -->
        <test expect_num_outputs="3">
            <param name="graph" value="family.graph"/>
            <expand macro="test_cached_reference"/>
            <param name="regions" value="insertions.bed" ftype="bed"/>
            <section name="advanced">
                <param name="homozygous_only" value="true"/>
                <param name="max_branching" value="0"/>
                <param name="write_breakpoints" value="true"/>
                <repeat name="use_samples">
                    <param name="use_sample" value="mother"/>
                </repeat>
            </section>
            <output name="sites" ftype="json">
                <assert_contents>
                    <has_text text="&quot;leaves&quot;" n="1"/>
                    <has_text text="&quot;leaves&quot;: 3000, &quot;rejoins&quot;: 3000"/>
                    <has_text text="&quot;max_branching&quot;: 0, &quot;homozygous_only&quot;: true"/>
                </assert_contents>
            </output>
            <output name="small_variants" ftype="vcf">
                <assert_contents>
                    <expand macro="has_passing_calls" count="0"/>
                </assert_contents>
            </output>
            <output name="breakpoints" ftype="fasta">
                <assert_contents>
                    <has_line_matching expression="&gt;.*chr1_pos_3000.*" n="2"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

It follows the reference genome through the graph from **build-graph**, and notes each place where a sample leaves the
reference and later comes back::

    reference   ==========|==========
    sample      ==========+--inserted--+==========

**Outputs**

- The **sites** are candidates, and in repeats most are false. Give them to **fill**, which assembles the inserted
  sequence at each and rejects the false ones.
- The **candidate deletions**, under *Advanced options*, are for **genotype-calls** to judge.
- The **SNPs and deletions** are a by-product. Those in repeats are missed, so they do not replace a SNP caller.
    ]]></help>
    <expand macro="citations">
        <expand macro="cite_mindthegap"/>
    </expand>
</tool>
