<toolbox tool_path="${tool_conf_dir}">
    <section id="junctura" name="Junctura">
        <tool file="call.xml"/>
        <tool file="build_graph.xml"/>
        <tool file="find_insertions.xml"/>
        <tool file="fill.xml"/>
        <tool file="find_inversions.xml"/>
        <tool file="index_bwt.xml"/>
        <tool file="trim.xml"/>
        <tool file="anchor_match.xml"/>
        <tool file="reconstruct_clones.xml"/>
        <tool file="cluster_clones.xml"/>
        <tool file="genotype_calls.xml"/>
        <tool file="merge_calls.xml"/>
        <tool file="annotate_calls.xml"/>
        <tool file="report_calls.xml"/>
    </section>
</toolbox>
