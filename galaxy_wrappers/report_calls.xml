<tool id="junctura_report_calls" name="Junctura report-calls" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>shows the calls, their evidence and the quality of the data</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="requirements"/>
    <command detect_errors="exit_code" oom_exit_code="137"><![CDATA[
@BEGIN@
report-calls
    #for $dataset in $results
        $file($dataset)
    #end for
    #if $title
        --title=$quote(str($title))
    #end if
    #for $call in $advanced.calls
        --draw=$quote(str($call.draw))
    #end for
@END@
    ]]></command>
    <inputs>
        <param name="results" type="data" multiple="true" format="json" label="Calls and statistics" help="The JSON outputs of any Junctura tools"/>
        <param argument="--title" type="text" optional="true" label="Title" help="If empty, the names of the samples">
            <expand macro="free_text"/>
        </param>
        <section name="advanced" title="Advanced options" expanded="false">
            <param name="write_multiqc" type="boolean" checked="false" label="Also write the counts as custom content for MultiQC"/>
            <repeat name="calls" title="Call to draw" max="1000" help="Evidence is drawn for 1,000 calls at most. Those named here come first">
                <param argument="--draw" type="text" optional="false" label="Name" help="As in the table of the report, such as sv12">
                    <expand macro="free_text"/>
                    <validator type="empty_field"/>
                </param>
            </repeat>
        </section>
    </inputs>
    <outputs>
        <data name="report" format="html" from_work_dir="result.report.html" label="${tool.name} on ${on_string}: report"/>
        <data name="multiqc" format="json" from_work_dir="result.report_mqc.json" label="${tool.name} on ${on_string}: report_mqc.json">
            <filter>advanced['write_multiqc']</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="2">
            <param name="results" value="family.inversions.json,family.insertions.json" ftype="json"/>
            <param name="title" value="-$HOME `id` it's"/>
            <section name="advanced">
                <param name="write_multiqc" value="true"/>
                <repeat name="calls">
                    <param name="draw" value="inv_1"/>
                </repeat>
            </section>
            <output name="report" ftype="html">
                <assert_contents>
                    <has_text text="-$HOME `id` it&amp;#39;s"/>
                    <has_text text="chr1:3,000"/>
                    <has_text text="chr1:12,001-13,500"/>
                    <has_text text="&lt;svg"/>
                </assert_contents>
            </output>
            <output name="multiqc" ftype="json">
                <assert_contents>
                    <has_text text="mother + child"/>
                </assert_contents>
            </output>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

It writes one web page that says what was found and whether the data was good enough, and draws the evidence for each call.

Give it the JSON of **merge-calls**, or of the tools that made the calls. Add the statistics of **build-graph**, **trim**
or **reconstruct-clones** for the checks on coverage and quality.

**If the report has no pictures**

Galaxy removes pictures and styles from web pages, unless an administrator allows them for this tool. Download the report
and open it in your browser: that copy is whole, and needs no network.
    ]]></help>
    <expand macro="citations"/>
</tool>
