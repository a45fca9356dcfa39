<tool id="junctura_reconstruct_clones" name="Junctura reconstruct-clones" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>rebuilds long molecules from linked reads or pooled clones</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
reconstruct-clones
    #for $sample in $samples
        $named($sample.sample_name, $name_of($sample.alignments[0]))
        #for $dataset in $sample.alignments
            $file($dataset)
        #end for
    #end for
    @REFERENCE@
    #if $pools
        --pools $pools
    #end if
    #if $preset
        --preset $preset
    #end if
    --barcode-tag '$advanced.barcode_tag'
    #if str($advanced.window)
        --window $advanced.window
    #end if
    #if str($advanced.min_coverage)
        --min-coverage $advanced.min_coverage
    #end if
    #if str($advanced.extension)
        --extension $advanced.extension
    #end if
    #if str($advanced.bridge)
        --bridge $advanced.bridge
    #end if
    --min-fragments $advanced.min_fragments
    --min-mapq $advanced.min_mapq
    --max-edits $advanced.max_edits
    @MEMORY@
@END@
    ]]></command>
    <inputs>
        <repeat name="samples" title="Sample" min="1" max="64">
            <param name="alignments" type="data" multiple="true" format="@ALIGNMENTS@" label="Mapped reads" help="All lanes of a barcoded library, or one dataset for each pool of clones. A list collection works too"/>
            <expand macro="sample_name"/>
        </repeat>
        <expand macro="optional_reference"/>
        <param argument="--pools" type="select" optional="true" label="Barcodes or pools" help="If none is chosen, they are detected">
            <option value="10x">10x barcodes, in a tag</option>
            <option value="haplotagging">Haplotagging barcodes, in a tag</option>
            <option value="stlfr">stLFR barcodes, in the read names</option>
            <option value="tellseq">TELL-seq barcodes, in the read names</option>
            <option value="read-group">Each read group is a pool</option>
            <option value="file">Each dataset is a pool</option>
        </param>
        <param argument="--preset" type="select" optional="true" label="Kind of library" help="If none is chosen, it is detected">
            <option value="linked">Linked reads</option>
            <option value="fosmid">Fosmids</option>
            <option value="bac">BACs</option>
        </param>
        <section name="advanced" title="Advanced options" expanded="false">
            <param argument="--barcode-tag" type="text" value="BX" optional="false" label="Tag that holds the barcode">
                <validator type="regex" message="Give a SAM tag of two characters, such as BX">[A-Za-z][A-Za-z0-9]\Z</validator>
            </param>
            <param argument="--window" type="integer" optional="true" min="0" max="@LARGEST@" label="Window that a clone must hold, in bp" help="If empty, it follows from the kind of library"/>
            <param argument="--min-coverage" type="float" optional="true" min="0" max="1" label="Share of that window that read pairs must cover" help="If empty, it follows from the kind of library"/>
            <param argument="--extension" type="integer" optional="true" min="0" max="1000000" label="Widest gap to a further read pair of a clone, in bp" help="If empty, it is chosen from the data"/>
            <param argument="--bridge" type="integer" optional="true" min="0" max="1000000" label="Widest gap to a further run of read pairs, in bp" help="Carries a clone across a mobile element. If empty, it follows from the kind of library"/>
            <param argument="--min-fragments" type="integer" value="2" min="1" max="@LARGEST@" label="Fewest well-placed read pairs in a clone"/>
            <param argument="--min-mapq" type="integer" value="10" min="0" max="255" label="Mapping quality of a well-placed read"/>
            <param argument="--max-edits" type="integer" value="4" min="0" max="@LARGEST@" label="Most edits in an alternative mapping of a read"/>
        </section>
    </inputs>
    <outputs>
        <data name="clones" format="junctura_clones" from_work_dir="result.clones" label="${tool.name} on ${on_string}: clones"/>
        <data name="bed" format="bed" from_work_dir="result.clones.bed" label="${tool.name} on ${on_string}: clone positions"/>
        <data name="json" format="json" from_work_dir="result.clones.json" label="${tool.name} on ${on_string}: statistics (JSON)"/>
    </outputs>
    <tests>
        <!-- The clones are those in which the tests of cluster-clones find the planted inversion. -->
        <test expect_num_outputs="3">
            <repeat name="samples">
                <param name="alignments" value="linked.bam" ftype="bam"/>
                <param name="sample_name" value="donor"/>
            </repeat>
            <output name="clones" file="donor.clones" ftype="junctura_clones"/>
            <output name="json" ftype="json">
                <assert_contents>
                    <has_text text="&quot;preset&quot;: &quot;linked&quot;"/>
                </assert_contents>
            </output>
        </test>
        <!-- Two pools whose fosmids overlap stay apart. -->
        <test expect_num_outputs="3">
            <repeat name="samples">
                <param name="alignments" value="pool1.sam,pool2.sam" ftype="sam"/>
                <param name="sample_name" value="fosmids"/>
            </repeat>
            <expand macro="test_cached_reference" genome="long"/>
            <param name="pools" value="file"/>
            <param name="preset" value="fosmid"/>
            <section name="advanced">
                <param name="window" value="5000"/>
                <param name="min_coverage" value="0.4"/>
                <param name="extension" value="2000"/>
                <param name="bridge" value="0"/>
            </section>
            <output name="bed" ftype="bed">
                <assert_contents>
                    <has_line_matching expression="chr1\t100000\t140000\tpool1\t\d+\t\.\tfosmids\t.*"/>
                    <has_line_matching expression="chr1\t120000\t160000\tpool2\t\d+\t\.\tfosmids\t.*"/>
                    <has_n_lines n="4"/>
                </assert_contents>
            </output>
            <output name="json" ftype="json">
                <assert_contents>
                    <has_text text="&quot;window&quot;: 5000, &quot;min_coverage&quot;: 0.4, &quot;extension&quot;: 2000, &quot;bridge&quot;: 0"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

This is the first step in finding large inversions. In linked-read and pooled-clone libraries, reads that share a
barcode or pool and map close together come from one long piece of DNA. This tool rebuilds those pieces, here all called
*clones*.

Give it mapped, paired reads from 10x, haplotagging, stLFR or TELL-seq, or from pools of BACs or fosmids. The barcodes
must have survived the mapping, in the ``BX`` tag or in the read names. Ordinary short reads have none, and are refused.

**Outputs**

- The **clones** are the input of **cluster-clones**.
- The **clone positions** are a BED track: the place, the pool, the number of read pairs and the sample.
- The **statistics** hold the clone lengths and the coverage. **report-calls** draws and checks them.
    ]]></help>
    <expand macro="citations">
        <expand macro="cite_valor"/>
    </expand>
</tool>
