<tool id="junctura_index_bwt" name="Junctura index-bwt" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>indexes a reference genome for anchor-match</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
index-bwt
    #if $reference.source == 'history'
        $file($reference.fasta)
    #else
        $quote(str($reference.genome.fields.path))
    #end if
    @EXCLUSIONS@
    --occ-sampling $advanced.occ_sampling
    --sa-sampling $advanced.sa_sampling
    @MEMORY@
@END@
    ]]></command>
    <inputs>
        <expand macro="reference"/>
        <expand macro="exclusions"/>
        <section name="advanced" title="Advanced options" expanded="false">
            <param argument="--occ-sampling" type="select" label="Rows between stored base counts" help="More gives a smaller index and a slower search, with the same calls">
                <option value="64" selected="true">64</option>
                <option value="128">128</option>
                <option value="256">256</option>
                <option value="512">512</option>
                <option value="1024">1024</option>
                <option value="2048">2048</option>
                <option value="4096">4096</option>
            </param>
            <param argument="--sa-sampling" type="integer" value="8" min="1" max="1024" label="Bases between stored positions" help="More gives a smaller index and a slower search, with the same calls"/>
        </section>
    </inputs>
    <outputs>
        <data name="index" format="junctura_index" from_work_dir="result.fmi" label="${tool.name} on ${on_string}: index"/>
        <data name="json" format="json" from_work_dir="result.fmi.json" label="${tool.name} on ${on_string}: statistics (JSON)"/>
    </outputs>
    <tests>
        <!-- The index is the one in which the tests of anchor-match find the planted inversions. -->
        <test expect_num_outputs="2">
            <expand macro="test_reference"/>
            <output name="index" file="reference.fmi" ftype="junctura_index"/>
        </test>
        <test expect_num_outputs="2">
            <expand macro="test_cached_reference"/>
            <section name="advanced">
                <param name="occ_sampling" value="256"/>
                <param name="sa_sampling" value="32"/>
            </section>
            <output name="json" ftype="json">
                <assert_contents>
                    <has_text text="&quot;bases&quot;: 20000"/>
                    <has_text text="&quot;occ_sampling&quot;: 256, &quot;sa_sampling&quot;: 32"/>
                </assert_contents>
            </output>
        </test>
        <!-- full.fa is the reference with three copies of a part of it: one ALT contig, "named" and "listed". -->
        <test expect_num_outputs="2">
            <expand macro="test_reference" dataset="full.fa"/>
            <section name="exclusions">
                <param name="contigs" value="named"/>
                <param name="exclude" value="listed.bed" ftype="bed"/>
            </section>
            <output name="json" ftype="json">
                <assert_contents>
                    <has_text_matching expression="&quot;bases&quot;: ?20000\b"/>
                    <has_text text="set aside chr1_test_alt"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="2">
            <expand macro="test_reference" dataset="full.fa"/>
            <section name="exclusions">
                <param name="keep_all_contigs" value="true"/>
            </section>
            <output name="json" ftype="json">
                <assert_contents>
                    <has_text_matching expression="&quot;bases&quot;: ?35000\b"/>
                    <not_has_text text="set aside"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

It prepares a reference genome so that **anchor-match** can search it quickly. Do this once for each genome, and use the
index for any number of samples. You can skip it if **anchor-match** offers your genome as a built-in index.

**Outputs**

The **index** holds the sequence too, and takes 1.25 bytes for each base. Indexing a human genome needs a job with 12 GB
of memory or more.
    ]]></help>
    <expand macro="citations">
        <expand macro="cite_muinvert"/>
    </expand>
</tool>
