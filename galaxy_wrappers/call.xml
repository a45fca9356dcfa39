<tool id="junctura_call" name="Junctura call" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>finds insertions, deletions and inversions in one step</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
junctura call
    @SAMPLES@
    @REFERENCE@
    @EXCLUSIONS@
    @PLOIDY@
    @POPULATION@
    $trim
    #if $genes
        --genes $file($genes)
    #end if
    #if $elements
        --elements $file($elements)
    #end if
    #if $known
        --known $file($known)
    #end if
    @REGIONS@
    @LISTING@
    #if $large.clones
        #for $dataset in $large.clones
            --clones $file($dataset)
        #end for
    #end if
    #if $large.gaps
        --gaps $file($large.gaps)
    #end if
    #if $large.segdups
        --segdups $file($large.segdups)
    #end if
    #if $advanced.skip
        --skip $advanced.skip
    #end if
    @GRAPH_SETTINGS@
    #if $advanced.index.source == 'history'
        --index $file($advanced.index.dataset)
    #elif $advanced.index.source == 'cached'
        --index $quote(str($advanced.index.genome.fields.path))
    #end if
    @MEMORY@
    --vcf-version $vcf_version
@END@
## Galaxy can show a plain VCF, and compresses and indexes one itself when a genome browser asks.
&& gzip -d result/variants.vcf.gz
    ]]></command>
    <expand macro="no_read_lists"/>
    <inputs>
        <expand macro="samples"/>
        <expand macro="reference"/>
        <expand macro="exclusions"/>
        <expand macro="ploidy"/>
        <expand macro="population"/>
        <param argument="--trim" type="boolean" truevalue="--trim" falsevalue="" checked="false" label="First cut poor ends, and any adapters that are found"/>
        <expand macro="genes"/>
        <param argument="--elements" type="data" format="@FASTA@" optional="true" label="Mobile elements" help="An insertion or deletion that matches one of these sequences is named after it"/>
        <expand macro="known"/>
        <expand macro="regions"/>
        <expand macro="listing"/>
        <expand macro="vcf_version"/>
        <section name="large" title="Linked reads or pooled clones" expanded="false" help="They show inversions between long repeats">
            <param name="clones" type="data" multiple="true" format="@ALIGNMENTS@" optional="true" label="Mapped reads" help="If there is one sample above, they are taken to be of it. Otherwise their SM tags say whose they are"/>
            <param argument="--gaps" type="data" format="bed" optional="true" label="Assembly gaps" help="Besides the runs of N in the reference"/>
            <param argument="--segdups" type="data" format="bed" optional="true" label="Segmental duplications"/>
        </section>
        <section name="advanced" title="Advanced options" expanded="false">
            <param name="skip" type="select" multiple="true" optional="true" display="checkboxes" label="Methods to leave out">
                <option value="insertions">Insertions</option>
                <option value="deletions">Deletions</option>
                <option value="inversions">Inversions</option>
                <option value="microinversions">Microinversions</option>
                <option value="large">Large inversions, from clones</option>
            </param>
            <expand macro="graph_settings"/>
            <conditional name="index">
                <param name="source" type="select" label="Index of the reference genome" help="For microinversions. One that is ready saves time and memory on a large genome">
                    <option value="none" selected="true">Make one</option>
                    <expand macro="reference_sources"/>
                </param>
                <when value="none"/>
                <expand macro="index_cases"/>
            </conditional>
        </section>
    </inputs>
    <outputs>
        <data name="json" format="json" from_work_dir="result/variants.json" label="${tool.name} on ${on_string}: variants (JSON)"/>
        <data name="vcf" format="vcf" from_work_dir="result/variants.vcf" label="${tool.name} on ${on_string}: variants"/>
        <data name="table" format="tsv" from_work_dir="result/variants.tsv" label="${tool.name} on ${on_string}: table"/>
        <data name="report" format="html" from_work_dir="result/report.html" label="${tool.name} on ${on_string}: report"/>
    </outputs>
    <tests>
        <!-- One BAM with two SM tags, beside a sample in FASTQ. The genes are those of the GenBank reference. -->
        <test expect_num_outputs="4">
            <repeat name="samples">
                <conditional name="reads">
                    <param name="layout" value="single"/>
                    <param name="datasets" value="parents.bam" ftype="unsorted.bam"/>
                </conditional>
            </repeat>
            <expand macro="test_paired_sample" sample="child" called="child"/>
            <expand macro="test_reference" dataset="reference.gbk" format="genbank"/>
            <param name="elements" value="elements.fa" ftype="fasta"/>
            <param name="known" value="known.vcf" ftype="vcf"/>
            <param name="keep_rejected" value="true"/>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <has_text text="FORMAT&#9;mother&#9;father&#9;child&#10;"/>
                    <expand macro="has_insertion" after="3000" length="120" genotypes="1/1@NEXT@0/0@NEXT@0/1"/>
                    <expand macro="has_inversion" after="9000" length="24" genotypes="0/1@NEXT@0/0@NEXT@1/1"/>
                    <expand macro="has_inversion" after="12000" length="1500" genotypes="0/0@NEXT@0/0@NEXT@0/1"/>
                    <expand macro="has_deletion" genotypes="0/0@NEXT@0/1@NEXT@0/0"/>
                    <has_line_matching expression="chr1\t10500\t.*\tRefuted\t.*KNOWN_ID=in_nobody;.*"/>
                    <expand macro="has_passing_calls" count="6"/>
                </assert_contents>
            </output>
            <output name="table" ftype="tsv">
                <assert_contents>
                    <has_text text="hitB: interrupted, coding bases 300-301 of 900"/>
                    <has_text text="TestSINE (+)"/>
                </assert_contents>
            </output>
            <output name="report" ftype="html">
                <assert_contents>
                    <has_text text="hitB"/>
                    <has_text text="&lt;svg"/>
                </assert_contents>
            </output>
        </test>
        <!-- A quarter of the culture has an insertion and a switch. -->
        <test expect_num_outputs="4">
            <expand macro="test_paired_sample" sample="switching" called="culture"/>
            <expand macro="test_reference" dataset="switching.fa"/>
            <param name="population" value="true"/>
            <param name="trim" value="true"/>
            <param name="genes" value="genes.gff3" ftype="gff3"/>
            <section name="advanced">
                <param name="skip" value="deletions,microinversions"/>
            </section>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <expand macro="has_quarter" record="chr1\t3000\t.*GENE=nextA"/>
                    <expand macro="has_quarter" record="chr2\t.*SVTYPE=INV"/>
                </assert_contents>
            </output>
        </test>
        <!-- With a built-in index, only the longer of the mother's two short inversions. -->
        <test expect_num_outputs="4">
            <expand macro="test_paired_sample" sample="mother" called="mother"/>
            <expand macro="test_cached_reference"/>
            <param name="regions" value="after_4000.bed" ftype="bed"/>
            <param name="min_length" value="50"/>
            <section name="advanced">
                <conditional name="index">
                    <param name="source" value="cached"/>
                    <param name="genome" value="short"/>
                </conditional>
            </section>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <expand macro="has_inversion" after="17000" length="80" genotypes="1/1"/>
                    <expand macro="has_passing_calls" count="1"/>
                </assert_contents>
            </output>
        </test>
        <!-- Only the clones are used, and they take the name of the one sample. -->
        <test expect_num_outputs="4">
            <expand macro="test_paired_sample" sample="mother" called="donor"/>
            <expand macro="test_cached_reference" genome="long"/>
            <section name="large">
                <param name="clones" value="linked.bam" ftype="bam"/>
            </section>
            <section name="advanced">
                <param name="skip" value="insertions,deletions,inversions,microinversions"/>
            </section>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <has_text text="FORMAT&#9;donor&#10;"/>
                    <expand macro="has_inversion" after="300000" length="250000" genotypes="0/1"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Start here. From short reads of whole genomes and a reference, it finds insertions with their sequence, deletions and
inversions, lets the reads judge each one, and says which genes they hit. The other Junctura tools are its steps, for
when you need more settings.

Give it up to 64 samples, ideally at 30x or more. The reads need not be mapped. Set *Ploidy* to haploid for bacteria.

@HELP_SAMPLES@

**Outputs**

- The **report** says what was found and whether the data was good enough. If it has no pictures, your server removes
  them: download it and open that copy.
- The **table** has one row for each call, and opens in a spreadsheet.
- The **variants** are a VCF. A call that can be trusted has ``PASS`` in the FILTER column. A genotype of ``0/1`` means
  that one copy of the chromosome has the variant, ``1/1`` both, and ``0/0`` neither.
    ]]></help>
    <expand macro="citations"/>
</tool>
