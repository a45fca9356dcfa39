<tool id="junctura_genotype_calls" name="Junctura genotype-calls" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>judges and genotypes candidate or known alleles by the reads</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
genotype-calls
    #for $dataset in $calls
        $file($dataset)
    #end for
    #if $known
        $file($known)
    #end if
    @REFERENCE@
    @EXCLUSIONS@
    @REGIONS@
    @SAMPLES@
    @PLOIDY@
    @POPULATION@
    $discover
    $inverted_repeats
    @LISTING@
    --max-fragment $advanced.max_fragment
    @MEMORY@
    --vcf-version $vcf_version
@END@
## Galaxy can show a plain VCF, and compresses and indexes one itself when a genome browser asks.
&& gzip -d result.genotyped.vcf.gz
    ]]></command>
    <expand macro="no_read_lists"/>
    <inputs>
        <param name="calls" type="data" multiple="true" format="json,@VCF@" label="Alleles to judge" help="The JSON outputs of any Junctura tools that make calls, or a VCF from anywhere"/>
        <expand macro="known"/>
        <expand macro="reference"/>
        <expand macro="exclusions"/>
        <expand macro="samples"/>
        <expand macro="ploidy"/>
        <expand macro="population"/>
        <param argument="--discover" type="boolean" truevalue="--discover" falsevalue="" checked="false" label="Also report the alleles that the reads spell" help="At the candidates, and in every tandem repeat. Choose it when you look for insertions, but not for a cohort's list of sites"/>
        <param argument="--inverted-repeats" type="boolean" truevalue="--inverted-repeats" falsevalue="" checked="false" label="Also look for inversions between the reference's inverted repeats" help="Such as the switches of bacteria"/>
        <expand macro="regions"/>
        <expand macro="listing"/>
        <expand macro="vcf_version"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <param argument="--max-fragment" type="integer" value="800" min="100" max="20000" label="Longest fragment of the library, in bp" help="How far apart two mates may lie. It is raised if the reads show longer fragments"/>
        </section>
    </inputs>
    <outputs>
        <data name="vcf" format="vcf" from_work_dir="result.genotyped.vcf" label="${tool.name} on ${on_string}: genotypes"/>
        <data name="json" format="json" from_work_dir="result.genotyped.json" label="${tool.name} on ${on_string}: genotypes (JSON)"/>
    </outputs>
    <tests>
        <!-- The father has a known deletion, and none of the family's insertions. The region leaves out one of those. -->
        <test expect_num_outputs="2">
            <param name="calls" value="family.insertions.json" ftype="json"/>
            <param name="known" value="known.vcf" ftype="vcf"/>
            <expand macro="test_reference"/>
            <expand macro="test_paired_sample" sample="father" called="father"/>
            <expand macro="test_paired_sample" sample="child" called="child"/>
            <param name="regions" value="after_4000.bed" ftype="bed"/>
            <param name="vcf_version" value="4.2"/>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <has_line line="##fileformat=VCFv4.2"/>
                    <expand macro="has_insertion" after="6000" length="400" genotypes="0/0@NEXT@0/1"/>
                    <expand macro="has_deletion" genotypes="0/1@NEXT@0/0"/>
                    <has_line_matching expression="chr1\t10500\t.*\tRefuted\t.*KNOWN_ID=in_nobody;.*\t0/0:\S+\t0/0:\S+"/>
                    <expand macro="has_passing_calls" count="2"/>
                </assert_contents>
            </output>
        </test>
        <!-- A quarter of the culture has the insertion, and a switch that only the reference's repeats point to. -->
        <test expect_num_outputs="2">
            <param name="calls" value="family.insertions.vcf" ftype="vcf"/>
            <expand macro="test_reference" dataset="switching.fa"/>
            <expand macro="test_paired_sample" sample="switching" called="culture"/>
            <param name="population" value="true"/>
            <param name="min_fraction" value="0.1"/>
            <param name="discover" value="true"/>
            <param name="inverted_repeats" value="true"/>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <expand macro="has_quarter" record="chr1\t3000\t.*SVTYPE=INS"/>
                    <expand macro="has_quarter" record="chr2\t.*SVTYPE=INV"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

The tools that find variants propose generously. This one lets the reads decide: it compares each sample's read pairs
with the reference and with every allele, drops the alleles that no sample carries, and genotypes the rest.

Give it the JSON outputs of **fill**, **find-inversions**, **anchor-match** and **cluster-clones**, and the candidate
deletions of **find-insertions**. It also takes a VCF of known alleles, and then answers for each, even with ``0/0``.

@HELP_SAMPLES@

**Outputs**

The **genotypes** are a VCF. If the cells of a sample differ, ``AF`` is the share of them that has the allele, and
``AF_CI`` the range in which that share probably lies.

@HELP_GENOTYPES@
    ]]></help>
    <expand macro="citations"/>
</tool>
