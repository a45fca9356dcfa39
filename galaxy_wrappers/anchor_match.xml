<tool id="junctura_anchor_match" name="Junctura anchor-match" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>finds and genotypes microinversions of 15 to 1,000 bp</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
anchor-match
    #if $index.source == 'history'
        $file($index.dataset)
    #else
        $quote(str($index.genome.fields.path))
    #end if
    @SAMPLES@
    @PLOIDY@
    @POPULATION@
    --min-size $min_size
    --max-size $max_size
    --min-reads $min_reads
    #set $reference = $search.reference
    @REFERENCE@
    --max-fragment $search.max_fragment
    --anchor-length $search.anchor_length
    --anchor-mismatches $search.anchor_mismatches
    --inverted-differences $search.inverted_differences
    --max-differences $search.max_differences
    --exact-seed $search.exact_seed
    --max-hits $search.max_hits
    --max-copies $search.max_copies
    --match-bonus $scoring.match_bonus
    --mismatch-penalty $scoring.mismatch_penalty
    --gap-open $scoring.gap_open
    --gap-extend $scoring.gap_extend
    --junction-penalty $scoring.junction_penalty
    --min-gain $scoring.min_gain
    @MEMORY@
    --vcf-version $vcf_version
@END@
    ]]></command>
    <expand macro="no_read_lists"/>
    <inputs>
        <conditional name="index">
            <param name="source" type="select" label="Index of the reference genome">
                <expand macro="reference_sources"/>
            </param>
            <expand macro="index_cases"/>
        </conditional>
        <expand macro="samples"/>
        <expand macro="ploidy"/>
        <expand macro="population"/>
        <param argument="--min-size" type="integer" value="15" min="1" max="100000" label="Shortest inversion that passes, in bp"/>
        <param argument="--max-size" type="integer" value="1000" min="10" max="10000" label="Longest inversion to look for, in bp"/>
        <param argument="--min-reads" type="integer" value="3" min="1" max="1000000" label="Fewest reads with which an inversion passes"/>
        <section name="search" title="Advanced: search" expanded="false">
            <param argument="--max-fragment" type="integer" value="1000" min="1" max="10000" label="Longest fragment of the library, in bp" help="How far from its mate a read is looked for. It is raised if the reads show longer fragments"/>
            <param argument="--anchor-length" type="integer" value="18" min="10" max="100" label="Bases in the anchor at each end of a read"/>
            <param argument="--anchor-mismatches" type="integer" value="1" min="0" max="3" label="Most mismatches in an anchor"/>
            <param argument="--inverted-differences" type="integer" value="4" min="0" max="100" label="Most mismatches and gaps in the inverted part"/>
            <param argument="--max-differences" type="integer" value="4" min="0" max="20" label="Most mismatches and gaps in a read that matches without an inversion"/>
            <param argument="--exact-seed" type="integer" value="16" min="0" max="1000" label="Bases that must match exactly when a whole read is searched for"/>
            <param argument="--max-hits" type="integer" value="100" min="1" max="10000" label="Most places to try for each anchor"/>
            <param argument="--max-copies" type="integer" value="3" min="1" max="64" label="Most places that a read in the BED output may fit equally well"/>
            <expand macro="optional_reference" help="Needed only for CRAM that was made with another reference than the index"/>
        </section>
        <section name="scoring" title="Advanced: scoring" expanded="false">
            <param argument="--match-bonus" type="integer" value="1" min="1" max="100" label="Score of a matching base"/>
            <param argument="--mismatch-penalty" type="integer" value="4" min="1" max="1000" label="Penalty for a mismatch"/>
            <param argument="--gap-open" type="integer" value="6" min="0" max="1000" label="Penalty for a gap"/>
            <param argument="--gap-extend" type="integer" value="1" min="1" max="1000" label="Penalty for each base of a gap"/>
            <param argument="--junction-penalty" type="integer" value="8" min="1" max="10000" label="Penalty for a change of strand"/>
            <param argument="--min-gain" type="integer" value="6" min="1" max="10000" label="Score by which an inversion must beat the best alignment without one"/>
        </section>
        <expand macro="vcf_version"/>
    </inputs>
    <outputs>
        <data name="vcf" format="vcf" from_work_dir="result.microinversions.vcf" label="${tool.name} on ${on_string}: microinversions"/>
        <data name="bed" format="bed" from_work_dir="result.microinversions.bed" label="${tool.name} on ${on_string}: inverted reads"/>
        <data name="json" format="json" from_work_dir="result.microinversions.json" label="${tool.name} on ${on_string}: microinversions (JSON)"/>
    </outputs>
    <tests>
        <!-- The name would run a command, or lose characters, if it were not quoted. -->
        <test expect_num_outputs="3">
            <conditional name="index">
                <param name="source" value="history"/>
                <param name="dataset" value="reference.fmi"/>
            </conditional>
            <expand macro="test_paired_sample" sample="mother" called="Zoë's &quot;A&quot; $HOME `id`; #1"/>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <has_text text="FORMAT&#9;Zoë's &quot;A&quot; $HOME `id`; #1&#10;"/>
                    <expand macro="has_inversion" after="9000" length="24" genotypes="0/1"/>
                    <expand macro="has_inversion" after="17000" length="80" genotypes="1/1"/>
                    <expand macro="has_passing_calls" count="2"/>
                </assert_contents>
            </output>
            <output name="bed" ftype="bed">
                <assert_contents>
                    <has_line_matching expression="chr1\t9000\t9024\t.*" min="5"/>
                </assert_contents>
            </output>
        </test>
        <!-- A list of samples, and a built-in index that also decodes the CRAM. -->
        <test expect_num_outputs="3">
            <conditional name="index">
                <param name="source" value="cached"/>
                <param name="genome" value="short"/>
            </conditional>
            <repeat name="samples">
                <conditional name="reads">
                    <param name="layout" value="list"/>
                    <param name="cohort">
                        <collection type="list">
                            <element name="child" value="child.cram" ftype="cram"/>
                        </collection>
                    </param>
                </conditional>
            </repeat>
            <param name="min_size" value="30"/>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <has_text text="FORMAT&#9;child&#10;"/>
                    <has_line_matching expression="chr1\t9000\t.*\tShort\t.*SVLEN=24;.*\t1/1:\S+"/>
                    <expand macro="has_inversion" after="17000" length="80" genotypes="0/1"/>
                    <expand macro="has_passing_calls" count="1"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

A read that holds a short inversion matches the reference at its ends, but backwards in its middle. Mappers clip or lose
such reads. This tool places the two ends (the anchors), checks the middle on the other strand, and gathers the reads
into genotyped calls::

    reference   ======>--------------->======>
    read          ====><---------------===>

Give it an index from **index-bwt**, and all the reads, not just the unmapped ones: the others tell one copy from two.
Base qualities are not used, so **trim** poor reads first.

@HELP_SAMPLES@

**Outputs**

The **microinversions** are a VCF, in which an inversion runs from the base after POS to END.

@HELP_GENOTYPES@

The **inverted reads** are a BED track with a line for each read. Libraries hold chimeric reads, so one line is not a call.
    ]]></help>
    <expand macro="citations">
        <expand macro="cite_muinvert"/>
    </expand>
</tool>
