<macros>
    <import>macros_command.xml</import>
    <import>macros_inputs.xml</import>
    <import>macros_tests.xml</import>

    <token name="@TOOL_VERSION@">0.2.0</token>
    <token name="@VERSION_SUFFIX@">0</token>
    <token name="@PROFILE@">25.0</token>

    <xml name="requirements">
        <edam_topics>
            <edam_topic>topic_3175</edam_topic>
        </edam_topics>
        <requirements>
            <requirement type="package" version="@TOOL_VERSION@">junctura</requirement>
        </requirements>
        <version_command>junctura --version</version_command>
    </xml>

    <token name="@HELP_SAMPLES@"><![CDATA[
**Samples**

Each *Sample* block is one individual or strain, and becomes one genotype column. To analyse many together, give a list
collection: each element is a sample, named as in the list. A sample with no name takes that of its paired
collection or first dataset. A BAM with several SM tags is several samples, unless you type a name.
Use the same names in every Junctura tool, so that **merge-calls** can tell which calls belong together.
    ]]></token>
    <token name="@HELP_GENOTYPES@"><![CDATA[
In the VCF, a call that can be trusted has ``PASS`` in the FILTER column; the header explains every other value there.
A genotype of ``0/1`` means that one copy of the chromosome has the variant, ``1/1`` both, and ``0/0`` neither.
The JSON is for the later tools: **genotype-calls**, **merge-calls**, **annotate-calls** and **report-calls**.
    ]]></token>

    <!-- BibTeX, because Galaxy would have to fetch a bare DOI from the network. -->
    <xml name="citations">
        <citations>
            <citation type="bibtex">@misc{junctura, author = {{The Junctura developers}}, title = {Junctura @TOOL_VERSION@}}</citation>
            <yield/>
        </citations>
    </xml>
    <xml name="cite_mindthegap">
        <citation type="bibtex">@article{mindthegap,
            author = {Rizk, G. and Gouin, A. and Chikhi, R. and Lemaitre, C.},
            title = {MindTheGap: integrated detection and assembly of short and long insertions},
            journal = {Bioinformatics}, volume = {30}, pages = {3451}, year = {2014},
            doi = {10.1093/bioinformatics/btu545}}</citation>
    </xml>
    <xml name="cite_takeabreak">
        <citation type="bibtex">@inproceedings{takeabreak,
            author = {Lemaitre, C. and Ciortuz, L. and Peterlongo, P.},
            title = {Mapping-Free and Assembly-Free Discovery of Inversion Breakpoints from Raw NGS Reads},
            booktitle = {AlCoB}, pages = {119--130}, year = {2014},
            doi = {10.1007/978-3-319-07953-0_10}}</citation>
    </xml>
    <xml name="cite_muinvert">
        <citation type="bibtex">@misc{muinvert, author = {Gibson}, title = {muInvert}, year = {2018}}</citation>
    </xml>
    <xml name="cite_valor">
        <citation type="bibtex">@misc{valor, author = {{Eslami Rasekh et al.}}, title = {dipSeq, later VALOR}, year = {2015}}</citation>
    </xml>
</macros>
