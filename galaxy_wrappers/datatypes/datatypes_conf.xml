<datatypes>
    <registration>
        <datatype extension="junctura_graph" type="junctura_datatypes:Graph" mimetype="application/octet-stream" display_in_upload="true" description="A de Bruijn graph from Junctura build-graph"/>
        <datatype extension="junctura_index" type="junctura_datatypes:Index" mimetype="application/octet-stream" display_in_upload="true" description="An FM-index from Junctura index-bwt"/>
        <datatype extension="junctura_clones" type="junctura_datatypes:Clones" mimetype="application/octet-stream" display_in_upload="true" description="Clones from Junctura reconstruct-clones"/>
    </registration>
    <sniffers>
        <sniffer type="junctura_datatypes:Graph"/>
        <sniffer type="junctura_datatypes:Index"/>
        <sniffer type="junctura_datatypes:Clones"/>
    </sniffers>
</datatypes>
