include { allShards } from './shell'

// Each item once for each shard, with the shard added to its end.
def scatter(items, shards) {
    return items.combine(channel.fromList(allShards(shards)))
}

// One [meta, files] for each meta. The files are sorted, so that a resumed run asks for the same jobs.
def collectFiles(items) {
    return items.groupTuple().map { meta, files -> [meta, files.sort(false) { file -> file.name }] }
}

// Where each lane of two files starts among the files of all.
def firstMates(lanes) {
    return lanes.withIndex().findResults { lane, index -> lane.size() == 2 ? lanes.take(index).collectMany { earlier -> earlier }.size() : null }
}

// The meta map and the files of a job that takes these samples together.
def cohortOf(samples) {
    def sizes = samples.collect { sample -> [name: sample.name, sex: sample.sex, files: sample.files.size(), mates: firstMates(sample.lanes)] }
    return [[id: 'junctura', samples: sizes], samples.collectMany { sample -> sample.files }]
}
