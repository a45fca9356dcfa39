<tool id="junctura_cluster_clones" name="Junctura cluster-clones" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>calls large inversions and other rearrangements from clones</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
cluster-clones
    #for $dataset in $clones
        $file($dataset)
    #end for
    @REFERENCE@
    @EXCLUSIONS@
    @PLOIDY@
    #if $gaps
        --gaps $file($gaps)
    #end if
    #if $segdups
        --segdups $file($segdups)
    #end if
    #if str($min_size)
        --min-size $min_size
    #end if
    --max-size $max_size
    #if str($advanced.min_clones)
        --min-clones $advanced.min_clones
    #end if
    --min-quality $advanced.min_quality
    --max-gap-share $advanced.max_gap_share
    $advanced.filter_segdups
    --clique-gamma $advanced.clique_gamma
    --clique-lambda $advanced.clique_lambda
    --tabu $advanced.tabu
    --seed $advanced.seed
    --vcf-version $vcf_version
@END@
    ]]></command>
    <inputs>
        <param name="clones" type="data" multiple="true" format="junctura_clones" label="Clones" help="From Junctura reconstruct-clones. Several samples are called together and genotyped apart"/>
        <expand macro="optional_reference" help="Recommended: it shows the gaps of the assembly, which would otherwise look like deletions"/>
        <expand macro="exclusions"/>
        <expand macro="ploidy"/>
        <param argument="--gaps" type="data" format="bed" optional="true" label="Assembly gaps" help="Besides the runs of N in the reference"/>
        <param argument="--segdups" type="data" format="bed" optional="true" label="Segmental duplications" help="Give them if reads of low mapping quality were removed from the alignments"/>
        <param argument="--min-size" type="integer" optional="true" min="1" max="@LARGEST@" label="Shortest variant, in bp" help="If empty, 500,000 for BACs, and otherwise about the length of a clone"/>
        <param argument="--max-size" type="integer" value="10000000" min="1" max="@LARGEST@" label="Longest variant, in bp"/>
        <expand macro="vcf_version"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <param argument="--min-clones" type="integer" optional="true" min="1" max="@LARGEST@" label="Fewest split clones at a breakpoint" help="If empty, it is chosen from the coverage"/>
            <param argument="--min-quality" type="float" value="20" min="0" max="999" label="Lowest quality that passes"/>
            <param argument="--max-gap-share" type="float" value="0.4" min="0" max="1" label="Largest share of a passing call that may lie in assembly gaps"/>
            <param argument="--filter-segdups" type="boolean" truevalue="--filter-segdups" falsevalue="" checked="false" label="Filter calls with both ends in segmental duplications" help="Many true inversions are of this kind"/>
            <param argument="--clique-gamma" type="float" value="0.5" min="0" max="1" label="Share of all pairs of clones in a cluster that must agree"/>
            <param argument="--clique-lambda" type="float" value="0.6" min="0" max="1" label="Share of a cluster that each of its clones must agree with"/>
            <param argument="--tabu" type="integer" value="10" min="1" max="@LARGEST@" label="Rounds for which a dropped clone stays out of a cluster"/>
            <param argument="--seed" type="integer" value="1" min="0" max="@LARGEST@" label="Seed for breaking ties"/>
        </section>
    </inputs>
    <outputs>
        <data name="vcf" format="vcf" from_work_dir="result.large.vcf" label="${tool.name} on ${on_string}: large variants"/>
        <data name="bedpe" format="tabular" from_work_dir="result.large.bedpe" label="${tool.name} on ${on_string}: breakpoints (BEDPE)"/>
        <data name="json" format="json" from_work_dir="result.large.json" label="${tool.name} on ${on_string}: large variants (JSON)"/>
    </outputs>
    <tests>
        <test expect_num_outputs="3">
            <param name="clones" value="donor.clones"/>
            <expand macro="test_cached_reference" genome="long"/>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <expand macro="has_inversion" after="300000" length="250000" genotypes="0/1"/>
                    <expand macro="has_passing_calls" count="1"/>
                </assert_contents>
            </output>
            <output name="bedpe" ftype="tabular">
                <assert_contents>
                    <has_line_matching expression="chr1\t300000\t300001\tchr1\t550000\t550001\t.*\tINV\tPASS\t.*\t0/1"/>
                </assert_contents>
            </output>
        </test>
        <!-- The BED file covers a fifth of the inversion. -->
        <test expect_num_outputs="3">
            <param name="clones" value="donor.clones"/>
            <param name="gaps" value="masked.bed" ftype="bed"/>
            <param name="segdups" value="masked.bed" ftype="bed"/>
            <param name="min_size" value="100000"/>
            <section name="advanced">
                <param name="min_clones" value="3"/>
                <param name="max_gap_share" value="0.1"/>
                <param name="filter_segdups" value="true"/>
            </section>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <has_line_matching expression="chr1\t300000\t\S+\tN\t&lt;INV&gt;\t\S+\tGap\t.*SVLEN=250000;.*\t0/1:\S+"/>
                    <expand macro="has_passing_calls" count="0"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

A long molecule that crosses the end of an inversion maps as two pieces, far apart. This tool finds the places where
many clones from **reconstruct-clones** are split alike::

    reference      --------|>>>>>>>>>>>>>>>>>>>>>>|--------
    sample         --------|<<<<<<<<<<<<<<<<<<<<<<|--------
    one clone        ======                  =====

It works even when the ends lie in long repeats, where no read pair can show them, so long as the clones reach across.
It also calls large deletions, duplications and translocations.

**Outputs**

The **large variants** are a VCF. A call marked ``IMPRECISE`` has no read across its breakpoints, and ``CIPOS`` and
``CIEND`` say where they may lie. The **breakpoints** are the same calls as pairs of intervals.

@HELP_GENOTYPES@
    ]]></help>
    <expand macro="citations">
        <expand macro="cite_valor"/>
    </expand>
</tool>
