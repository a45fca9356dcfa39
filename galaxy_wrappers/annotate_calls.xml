<tool id="junctura_annotate_calls" name="Junctura annotate-calls" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>says which genes each call hits</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
annotate-calls
    $file($calls)
    @REFERENCE@
    #if $genes
        --genes $file($genes)
    #end if
    #if $elements
        --elements $file($elements)
    #end if
    --vcf-version $vcf_version
@END@
## Galaxy can show a plain VCF, and compresses and indexes one itself when a genome browser asks.
&& gzip -d result.annotated.vcf.gz
    ]]></command>
    <inputs>
        <param name="calls" type="data" format="json" label="Calls" help="The JSON output of Junctura merge-calls or call, or of a tool that makes calls"/>
        <expand macro="reference" help="The one that the calls were made with"/>
        <expand macro="genes"/>
        <param argument="--elements" type="data" format="@FASTA@" optional="true" label="Mobile elements" help="An insertion or deletion that matches one of these sequences is named after it"/>
        <expand macro="vcf_version"/>
    </inputs>
    <outputs>
        <data name="table" format="tsv" from_work_dir="result.annotated.tsv" label="${tool.name} on ${on_string}: table"/>
        <data name="vcf" format="vcf" from_work_dir="result.annotated.vcf" label="${tool.name} on ${on_string}: variants"/>
        <data name="json" format="json" from_work_dir="result.annotated.json" label="${tool.name} on ${on_string}: variants (JSON)"/>
    </outputs>
    <tests>
        <test expect_num_outputs="3">
            <param name="calls" value="family.insertions.json" ftype="json"/>
            <expand macro="test_reference"/>
            <param name="genes" value="genes.gff3" ftype="gff3"/>
            <param name="elements" value="elements.fa" ftype="fasta"/>
            <output name="table" ftype="tsv">
                <assert_contents>
                    <has_text text="nextA: 101 bp upstream"/>
                    <has_text text="hitB: interrupted, coding bases 300-301 of 900"/>
                    <has_text text="TestSINE (+)"/>
                </assert_contents>
            </output>
            <output name="vcf" ftype="vcf">
                <assert_contents>
                    <has_line_matching expression="chr1\t6000\t.*GENE=hitB;EFFECT=interrupted;.*"/>
                </assert_contents>
            </output>
        </test>
        <!-- Genes on contigs of other names are refused. -->
        <test expect_failure="true" expect_exit_code="1">
            <param name="calls" value="family.insertions.json" ftype="json"/>
            <expand macro="test_reference"/>
            <param name="genes" value="renamed.gff3" ftype="gff3"/>
            <assert_stderr>
                <has_text_matching expression="renamed.gff3: its contig names"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

It gives each call its genes and their products, and says what the call does to them: interrupts one, shifts its reading
frame, deletes it, lies in an intron, or lies so many bases upstream. A mobile element gets its name, such as IS5, from the
annotation or from the sequences that you give.

The genes must use the reference's contig names.

**Outputs**

The **table** has one row for each call, and opens in a spreadsheet. The **variants** are a VCF with the tags ``GENE``,
``EFFECT`` and ``PRODUCT``. Give the JSON to **report-calls** for a report that shows the genes.
    ]]></help>
    <expand macro="citations"/>
</tool>
