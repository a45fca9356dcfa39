include { BUILD_GRAPH } from '../modules/build_graph'
include { GRAPH_COUNT } from '../modules/graph_count'
include { GRAPH_JOIN } from '../modules/graph_join'
include { GRAPH_PARTITION } from '../modules/graph_partition'
include { collectFiles ; scatter } from '../functions/channels'

workflow GRAPH {
    take:
    reads // [meta, files]
    reference // value: a file to decode CRAM, or []
    shards // a number

    main:
    if (shards == 1) {
        built = BUILD_GRAPH(reads, reference)
        versions = built.versions
    }
    else {
        GRAPH_PARTITION(scatter(reads, shards), reference)
        GRAPH_COUNT(scatter(collectFiles(GRAPH_PARTITION.out.bins), shards))
        built = GRAPH_JOIN(collectFiles(GRAPH_COUNT.out.fragments))
        versions = built.versions.mix(GRAPH_PARTITION.out.versions, GRAPH_COUNT.out.versions)
    }

    emit:
    graph = built.graph
    results = built.json
    versions = versions
}
