<macros>
    <!-- The data and its planted variants are made by scripts/galaxy_tests/make_data.py. -->
    <xml name="test_reference" token_dataset="reference.fa" token_format="fasta">
        <conditional name="reference">
            <param name="source" value="history"/>
            <param name="fasta" value="@DATASET@" ftype="@FORMAT@"/>
        </conditional>
    </xml>
    <xml name="test_cached_reference" token_genome="short">
        <conditional name="reference">
            <param name="source" value="cached"/>
            <param name="genome" value="@GENOME@"/>
        </conditional>
    </xml>
    <xml name="test_pair" tokens="sample">
        <collection type="paired" name="@SAMPLE@">
            <element name="forward" value="@SAMPLE@_1.fq.gz" ftype="fastqsanger.gz"/>
            <element name="reverse" value="@SAMPLE@_2.fq.gz" ftype="fastqsanger.gz"/>
        </collection>
    </xml>
    <xml name="test_paired_sample" tokens="sample,called">
        <repeat name="samples">
            <conditional name="reads">
                <param name="layout" value="paired"/>
                <param name="forward" value="@SAMPLE@_1.fq.gz" ftype="fastqsanger.gz"/>
                <param name="reverse" value="@SAMPLE@_2.fq.gz" ftype="fastqsanger.gz"/>
                <param name="sample_name" value="@CALLED@"/>
            </conditional>
        </repeat>
    </xml>
    <xml name="test_cram_sample">
        <repeat name="samples">
            <conditional name="reads">
                <param name="layout" value="single"/>
                <param name="datasets" value="child.cram" ftype="cram"/>
            </conditional>
        </repeat>
    </xml>

    <!-- A passing VCF record. Genotypes are separated by a regular expression for the rest of a column, @NEXT@. -->
    <token name="@NEXT@">:\S+\t</token>
    <xml name="has_insertion" tokens="after,length,genotypes">
        <has_line_matching expression="chr1\t@AFTER@\t\S+\tA\tA[ACGT]{@LENGTH@}\t\S+\tPASS\t\S*SVLEN=@LENGTH@;\S+\tGT@NEXT@@GENOTYPES@:\S+" n="1"/>
    </xml>
    <xml name="has_inversion" tokens="after,length,genotypes">
        <has_line_matching expression="chr1\t@AFTER@\t\S+\t[ACGT]\t&lt;INV&gt;\t\S+\tPASS\t\S*SVLEN=@LENGTH@;\S+\tGT@NEXT@@GENOTYPES@:\S+" n="1"/>
    </xml>
    <xml name="has_deletion" tokens="genotypes">
        <has_line_matching expression="chr1\t7500\t.*\tPASS\t\S*SVTYPE=DEL;\S*SVLEN=-?600;\S+\tGT@NEXT@@GENOTYPES@:\S+" n="1"/>
    </xml>
    <!-- AF and both ends of AF_CI are near a quarter. -->
    <xml name="has_quarter" tokens="record">
        <has_line_matching expression="(?=.*\tPASS\t)@RECORD@\S*\tGT\S*:AF:AF_CI\S*\t\S+:0\.[123]\d*:0\.[12]\d*,0\.[23]\S*" n="1"/>
    </xml>
    <xml name="has_passing_calls" tokens="count">
        <has_line_matching expression="chr1\t.*\tPASS\t.*" n="@COUNT@"/>
    </xml>
</macros>
