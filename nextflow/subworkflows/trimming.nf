include { TRIM } from '../modules/trim'
include { cohortOf } from '../functions/channels'

// Trims each lane in a job of its own, and puts the samples back together.
workflow TRIMMING {
    take:
    samples // one list of [name, lanes]
    reference // value: a file, or []

    main:
    def lanes = samples.flatMap { all ->
        all.withIndex(1).collectMany { sample, number ->
            sample.lanes.withIndex(1).collect { files, lane ->
                [[id: "sample${number}.lane${lane}".toString(), name: sample.name, sex: sample.sex, number: number, lane: lane], files]
            }
        }
    }
    TRIM(lanes, reference)
    def trimmed = TRIM.out.reads
        .toSortedList { one, other -> one[0].number <=> other[0].number ?: one[0].lane <=> other[0].lane }
        .filter { all -> all.size() > 0 }
        .map { all ->
            def byName = all.groupBy { lane -> lane[0].name }
            def trimmedSamples = byName.collect { name, own ->
                [name: name, sex: own[0][0].sex, lanes: own.collect { lane -> lane[1] }, files: own.collectMany { lane -> lane[1] }]
            }
            cohortOf(trimmedSamples)
        }

    emit:
    reads = trimmed // [meta, files]
    results = TRIM.out.json
    versions = TRIM.out.versions
}
