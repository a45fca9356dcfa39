<tool id="junctura_merge_calls" name="Junctura merge-calls" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>joins the calls of several methods or samples in one VCF</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
merge-calls
    #for $dataset in $results
        $file($dataset)
    #end for
    @REFERENCE@
    @EXCLUSIONS@
    @REGIONS@
    @LISTING@
    $sites_only
    --vcf-version $vcf_version
@END@
## Galaxy can show a plain VCF, and compresses and indexes one itself when a genome browser asks.
&& gzip -d result.variants.vcf.gz
    ]]></command>
    <inputs>
        <param name="results" type="data" multiple="true" format="json" label="Calls" help="The JSON outputs of Junctura genotype-calls or call, or of the tools that find variants"/>
        <expand macro="reference" help="The one that the calls were made with"/>
        <expand macro="exclusions"/>
        <expand macro="regions"/>
        <expand macro="listing"/>
        <param argument="--sites-only" type="boolean" truevalue="--sites-only" falsevalue="" checked="false" label="Write no genotypes" help="For the list of a cohort's alleles, which genotype-calls then judges in each sample"/>
        <expand macro="vcf_version"/>
    </inputs>
    <outputs>
        <data name="vcf" format="vcf" from_work_dir="result.variants.vcf" label="${tool.name} on ${on_string}: variants"/>
        <data name="json" format="json" from_work_dir="result.variants.json" label="${tool.name} on ${on_string}: variants (JSON)"/>
    </outputs>
    <tests>
        <!-- Two methods see the inversion of 80 bp, which is listed once. -->
        <test expect_num_outputs="2">
            <param name="results" value="family.insertions.json,family.inversions.json,family.microinversions.json" ftype="json"/>
            <expand macro="test_cached_reference"/>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <expand macro="has_insertion" after="3000" length="120" genotypes="1/1@NEXT@0/1"/>
                    <expand macro="has_insertion" after="6000" length="400" genotypes="0/0@NEXT@0/1"/>
                    <expand macro="has_inversion" after="9000" length="24" genotypes="0/1@NEXT@1/1"/>
                    <expand macro="has_inversion" after="12000" length="1500" genotypes="0/0@NEXT@0/1"/>
                    <expand macro="has_inversion" after="17000" length="80" genotypes="1/1@NEXT@0/1"/>
                    <expand macro="has_passing_calls" count="5"/>
                    <has_line_matching expression="chr1\t17000\t.*METHODS=microinversions,inversions.*"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="2">
            <param name="results" value="family.insertions.json" ftype="json"/>
            <expand macro="test_cached_reference"/>
            <param name="vcf_version" value="4.2"/>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <has_line line="##fileformat=VCFv4.2"/>
                    <expand macro="has_insertion" after="3000" length="120" genotypes="1/1@NEXT@0/1"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="2">
            <param name="results" value="family.insertions.json,family.inversions.json" ftype="json"/>
            <expand macro="test_cached_reference"/>
            <param name="regions" value="insertions.bed" ftype="bed"/>
            <param name="sites_only" value="true"/>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <has_text text="SVTYPE=INS"/>
                    <not_has_text text="SVTYPE=INV"/>
                    <not_has_text text="mother"/>
                </assert_contents>
            </output>
        </test>
        <!-- Another reference is refused, and the error names the dataset. -->
        <test expect_failure="true" expect_exit_code="1">
            <param name="results" value="family.inversions.json" ftype="json"/>
            <expand macro="test_cached_reference" genome="long"/>
            <assert_stderr>
                <has_text_matching expression="family.inversions.json: .*reference"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

It joins the calls of any Junctura tools in one sorted VCF. A variant that several methods found is listed once, with the
best breakpoints and the surest genotypes, and ``METHODS`` names them all. False insertions at the ends of an inversion
are removed.

Given the outputs of **genotype-calls** for different samples, it joins their columns into one cohort.

Samples are matched by name. All calls must come from the same reference, so run **find-inversions** with one.

**Outputs**

The **variants** are a VCF. A call that can be trusted has ``PASS`` in the FILTER column. Give the JSON to
**annotate-calls** for the genes, and to **report-calls** to see the evidence for each.
    ]]></help>
    <expand macro="citations"/>
</tool>
