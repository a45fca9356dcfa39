<tool id="junctura_fill" name="Junctura fill" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>assembles and genotypes insertions, or closes gaps between contigs</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
fill
    $file($graph)
    #if $task.kind == 'sites'
        #set $reference = $task.reference
        #set $samples = $task.samples
        --sites $file($task.sites)
        #set $exclusions = $task.exclusions
        @REFERENCE@
        @EXCLUSIONS@
        @SAMPLES@
        #if $task.elements
            --elements $file($task.elements)
        #end if
    #else
        --contigs $file($task.contigs)
    #end if
    @PLOIDY@
    @POPULATION@
    @USE_SAMPLES@
    @WALK_LIMITS@
    --max-island $advanced.max_island
    --max-fragment $advanced.max_fragment
    @MEMORY@
    --vcf-version $vcf_version
@END@
    ]]></command>
    <expand macro="no_read_lists"/>
    <inputs>
        <expand macro="graph"/>
        <conditional name="task">
            <param name="kind" type="select" label="Assemble">
                <option value="sites" selected="true">Insertions, at sites in a reference</option>
                <option value="contigs">The gaps between contigs</option>
            </param>
            <when value="sites">
                <param argument="--sites" type="data" format="json,bed,vcf,fasta" label="Sites" help="From Junctura find-insertions; or BED or VCF from another caller, right to within 50 bp; or MindTheGap's breakpoints"/>
                <expand macro="reference"/>
                <expand macro="exclusions"/>
                <expand macro="samples" least="0" help="The reads that the graph was built from. They cross repeats that the graph cannot. Remove this block to use the graph alone"/>
                <param argument="--elements" type="data" format="@FASTA@" optional="true" label="Mobile elements" help="An insertion that matches one of these sequences is named after it"/>
            </when>
            <when value="contigs">
                <param argument="--contigs" type="data" format="@FASTA@" label="Contigs"/>
            </when>
        </conditional>
        <expand macro="ploidy"/>
        <expand macro="population"/>
        <expand macro="vcf_version"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <expand macro="walk_limits" nodes="2000" what="insertion or gap"/>
            <param argument="--max-island" type="integer" value="200000" min="1" max="10000000" label="Longest island or replaced stretch, in bp" help="Beyond the longest insertion, only the graph is searched at first"/>
            <param argument="--max-fragment" type="integer" value="800" min="100" max="20000" label="Longest fragment of the library, in bp" help="How far apart two mates may lie. It is raised if the reads show longer fragments"/>
            <expand macro="use_samples"/>
        </section>
    </inputs>
    <outputs>
        <data name="vcf" format="vcf" from_work_dir="result.insertions.vcf" label="${tool.name} on ${on_string}: insertions">
            <filter>task['kind'] == 'sites'</filter>
        </data>
        <data name="fasta" format="fasta" from_work_dir="result.insertions.fasta" label="${tool.name} on ${on_string}: inserted sequences">
            <filter>task['kind'] == 'sites'</filter>
        </data>
        <data name="json" format="json" from_work_dir="result.insertions.json" label="${tool.name} on ${on_string}: insertions (JSON)">
            <filter>task['kind'] == 'sites'</filter>
        </data>
        <data name="gaps_gfa" format="gfa1" from_work_dir="result.gaps.gfa" label="${tool.name} on ${on_string}: joined contigs">
            <filter>task['kind'] == 'contigs'</filter>
        </data>
        <data name="gaps_fasta" format="fasta" from_work_dir="result.gaps.fasta" label="${tool.name} on ${on_string}: gap sequences">
            <filter>task['kind'] == 'contigs'</filter>
        </data>
        <data name="gaps_json" format="json" from_work_dir="result.gaps.json" label="${tool.name} on ${on_string}: gaps (JSON)">
            <filter>task['kind'] == 'contigs'</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="3">
            <param name="graph" value="family.graph"/>
            <conditional name="task">
                <param name="kind" value="sites"/>
                <param name="sites" value="family.sites.json" ftype="json"/>
                <expand macro="test_cached_reference"/>
                <expand macro="test_paired_sample" sample="mother" called="mother"/>
                <expand macro="test_paired_sample" sample="child" called="child"/>
                <param name="elements" value="elements.fa" ftype="fasta"/>
            </conditional>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <expand macro="has_insertion" after="3000" length="120" genotypes="1/1@NEXT@0/1"/>
                    <expand macro="has_insertion" after="6000" length="400" genotypes="0/0@NEXT@0/1"/>
                    <expand macro="has_passing_calls" count="2"/>
                    <has_line_matching expression="chr1\t6000\t.*ELEMENT=TestSINE.*"/>
                </assert_contents>
            </output>
            <output name="fasta" ftype="fasta">
                <assert_contents>
                    <has_text_matching expression="&gt;chr1_6000_400 .*\n[ACGT]{400}\n"/>
                </assert_contents>
            </output>
            <output name="json" ftype="json">
                <assert_contents>
                    <has_text_matching expression="&quot;reads&quot;: [1-9]"/>
                </assert_contents>
            </output>
        </test>
        <!-- The contigs are the reference, less bases 10,000 to 10,300. -->
        <test expect_num_outputs="3">
            <param name="graph" value="family.graph"/>
            <conditional name="task">
                <param name="kind" value="contigs"/>
                <param name="contigs" value="contigs.fa" ftype="fasta"/>
            </conditional>
            <output name="gaps_gfa" ftype="gfa1">
                <assert_contents>
                    <has_line_matching expression="S\t.*" n="3"/>
                    <has_line_matching expression="L\t.*\t31M" n="2"/>
                </assert_contents>
            </output>
            <output name="gaps_json" ftype="json">
                <assert_contents>
                    <has_text text="&quot;length&quot;: 300,"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

At each site from **find-insertions**, it assembles the inserted sequence, and tells which samples carry it. Each
insertion is classed as new sequence, a tandem duplication, a copy of another place, or a mobile element.

Give it the same reads as **build-graph** whenever you have them. Insertions are assembled up to 10 kb unless you raise
the limit; a longer one is reported with its two ends and the filter ``Unclosed``.

It can also walk from the ends of an assembly's contigs to close the gaps between them. That needs no reference.

**Outputs**

The **insertions** are a VCF with each sequence spelled out in ALT. POS is the base before the insertion.

@HELP_GENOTYPES@

For gaps, the **joined contigs** are a GFA graph of the contigs and the sequences between them.
    ]]></help>
    <expand macro="citations">
        <expand macro="cite_mindthegap"/>
    </expand>
</tool>
