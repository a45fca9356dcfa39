include { allShards } from './shell'

// Each item once for each shard, with the shard added to its end.
def scatter(items, shards) {
    return items.combine(channel.fromList(allShards(shards)))
}

// One [meta, files] for each meta. The files are sorted, so that a resumed run asks for the same jobs.
def collectFiles(items) {
    return items.groupTuple().map { meta, files -> [meta, files.sort(false) { file -> file.name }] }
}

// The files of all, as one [meta, files]; or nothing, if there are none.
def together(results) {
    return collectFiles(results.map { _meta, file -> [[id: 'junctura'], file] })
}

// The files of all as one [files], even if there are none.
def sortedFiles(results) {
    return results.toList().map { all -> [all.collect { result -> result[1] }.sort { file -> file.name }] }
}

// As `together`, but in the order of the sheet, which is then that of the VCF's columns.
def inSheetOrder(results, plan) {
    return results.toList().filter { all -> all.size() > 0 }.map { all -> [all] }.combine(plan).map { all, planned ->
        def row = planned.reads.withIndex().collectEntries { sample, number -> [sample.name, number] }
        def sorted = all.sort(false) { one, other ->
            row.get(one[0].samples[0].name) <=> row.get(other[0].samples[0].name) ?: one[1].name <=> other[1].name
        }
        [[id: 'junctura'], sorted.collect { result -> result[1] }]
    }
}

// The items, if the plan has any of these methods. A method that is given nothing starts no job.
def neededBy(methods, plan, items) {
    return plan.filter { planned -> planned.methods.intersect(methods) }.combine(items).map { item -> item.tail() }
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

// Likewise for one sample. Its files are named after it; a name that had to be changed for that gets a digest too.
def alone(sample) {
    def (meta, files) = cohortOf([sample])
    def plain = sample.name.replaceAll(/[^A-Za-z0-9_-]/, '_').take(100)
    return [meta + [id: plain == sample.name ? plain : "${plain}-${sample.name.md5().take(8)}".toString()], files]
}
