// Reads the same sample sheets as `junctura call --samples`, which need not be installed where Nextflow itself runs.

include { inputFile ; stageable } from './inputs'

// Returns [reads: samples, clones: samples]. A sample is [name, lanes, files], and a lane is one file or two mates.
def readSampleSheet(sheet) {
    def lines = textOf(sheet).readLines()
    def header = findHeader(sheet, lines)
    def rows = lines
        .withIndex(1)
        .drop(header.line)
        .collect { line, number -> [cells: splitCells(line, header.delimiter), where: "${sheet}, line ${number}"] }
        .findAll { row -> row.cells.any() && !row.cells[0].startsWith('#') }
        .collect { row -> parseRow(row.cells, header.names, sheet.parent, row.where) }
    if (!rows) {
        error("${sheet}: the sheet lists no samples")
    }
    def seen = [:]
    rows.each { row ->
        (row.reads + row.clones).flatten().each { path ->
            def earlier = seen.put([path, path in row.clones.flatten()], row.where)
            if (earlier) {
                error("${row.where}: ${path} is listed twice; the other is in ${earlier}")
            }
        }
    }
    return [reads: samplesIn(rows, 'reads'), clones: samplesIn(rows, 'clones')]
}

def fileColumns() {
    return ['fastq_1', 'fastq_2', 'reads', 'bam', 'cram', 'clones']
}

def textOf(sheet) {
    def bytes = sheet.bytes
    def start = bytes.toList().take(2)
    if (start == [0x50, 0x4B] && bytes.contains(0 as byte) || start == [0xD0 - 256, 0xCF - 256]) {
        error("${sheet}: this is a spreadsheet or an archive; save the sheet as CSV")
    }
    def isWide = start.sort(false) == [0xFE - 256, 0xFF - 256]
    def text = new String(bytes, isWide ? 'UTF-16' : 'UTF-8')
    return (text.contains('\uFFFD') ? new String(bytes, 'windows-1252') : text) - '\uFEFF'
}

def splitCells(line, delimiter) {
    def cell = /\G(?: *"((?:[^"]|"")*)" *|([^${delimiter}]*))${delimiter}/
    return (line + delimiter).findAll(cell) { _all, inQuotes, plain -> (inQuotes?.replace('""', '"') ?: plain ?: '').trim() }
}

// The header may be below a title.
def findHeader(sheet, lines) {
    def header = lines.withIndex(1).findResult { line, number ->
        [',', ';', '\t'].findResult { delimiter ->
            def names = splitCells(line, delimiter).collect { cell -> cell.toLowerCase().replace(' ', '_') }
            'sample' in names && names.intersect(fileColumns()) ? [line: number, delimiter: delimiter, names: names] : null
        }
    }
    if (!header) {
        error("${sheet}: no header with a column 'sample' and one of ${fileColumns().join(', ')}")
    }
    def repeated = (['sample'] + fileColumns()).find { name -> header.names.count(name) > 1 }
    if (repeated) {
        error("${sheet}, line ${header.line}: the column '${repeated}' occurs twice")
    }
    return header
}

def parseRow(cells, names, folder, where) {
    def row = [names, cells].transpose().collectEntries()
    if (!row.sample || !fileColumns().any { column -> row[column] } || cells.drop(names.size()).any()) {
        error("${where}: a row needs a sample name and a file, and no more cells than the header")
    }
    if (row.sample.startsWith('-') || row.sample =~ /\p{Cntrl}/) {
        error("${where}: a sample name cannot start with a hyphen, or hold a tab or another control character")
    }
    if (row.fastq_2 && !row.fastq_1) {
        error("${where}: there is a fastq_2 but no fastq_1")
    }
    def lanes = { groups ->
        groups.collect { columns -> columns.findResults { column -> row[column] ? inputFile(row[column], folder, where) : null } }.findAll()
    }
    def reads = lanes.call([['fastq_1', 'fastq_2'], ['reads'], ['bam'], ['cram']])
    return [name: row.sample, reads: reads, clones: lanes.call([['clones']]), where: where]
}

def samplesIn(rows, kind) {
    return rows
        .findAll { row -> row[kind] }
        .groupBy { row -> row.name }
        .collect { name, own ->
            def lanes = own.collectMany { row -> row[kind] }.collect { lane -> lane.collect { path -> stageable(path) } }
            [name: name, lanes: lanes, files: lanes.collectMany { lane -> lane }]
        }
}
