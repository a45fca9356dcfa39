// The pieces of command lines that the modules share.

// One shell word, whatever the text holds.
def quoted(value) {
    return "'" + value.toString().replace("'", "'\\''") + "'"
}

def quotedAll(values) {
    return values.collect { value -> quoted(value) }.join(' ')
}

// An input that was not given is an empty list.
def optionalFlag(flag, value) {
    return value ? "${flag} ${quoted(value)}" : ''
}

// `samples` is a list of [name, files, mates]. `files` says how many of the staged files in a row belong to each, and
// `mates`, if it is there, which of those are followed by their mates, counting from 0.
def sampleFlags(samples, files) {
    def paths = files.collect().iterator()
    return samples
        .collect { sample ->
            def own = (1..sample.files).collect { paths.next() }
            def mates = (sample.mates ?: []).collect { first -> mateFlag([own[first], own[first + 1]]) }
            (["--sample ${quoted(sample.name)} ${quotedAll(own)}"] + mates).join(' ')
        }
        .join(' ')
}

def mateFlag(pair) {
    return "--require-mates ${quotedAll(pair)}"
}

// Every tool that searches the reference must set aside the same parts of it. The parameters are passed in, since
// -resume notices a change only in those that a process names itself.
def exclusionFlags(files, contigs, keepsAll) {
    def flags = files.collect { file -> "--exclude ${quoted(file)}" }
    flags += contigs ? ["--exclude=${quoted(contigs)}"] : []
    return (flags + (keepsAll.toString() == 'true' ? ['--keep-all-contigs'] : [])).join(' ')
}

// The sexes that the sheet gives, and any file of ploidies.
def ploidyFlags(samples, file) {
    def sexes = (samples ?: []).findAll { sample -> sample.sex }.collect { sample -> "--sex=${quoted(sample.name + '=' + sample.sex)}" }
    return (sexes + [optionalFlag('--ploidy-file', file)]).join(' ')
}

// The rest of a job's memory is for the files that it maps, such as the graph.
def memoryFlags(memory, share) {
    return memory ? "--memory ${(memory.toMega() * share).toLong()}M --tmp-dir ." : '--tmp-dir .'
}

// Shards are written as on the command line, I/N.
def allShards(count) {
    return (1..count).collect { index -> "${index}/${count}".toString() }
}

def shardPrefix(meta, shard) {
    return shard == '1/1' ? meta.id : "${meta.id}.part${shard.tokenize('/')[0]}"
}

def writeVersions(process) {
    return "printf '\"%s\":\\n    junctura: %s\\n' ${quoted(process)} \"\$(junctura --version | cut -d' ' -f2)\" > versions.yml"
}
