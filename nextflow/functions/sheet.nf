// Reads the same sample sheets as `junctura call --samples`, which need not be installed where Nextflow itself runs.

include { inputFile ; stageable } from './inputs'

// Returns [reads: samples, clones: samples]. A sample is [name, lanes, files], and a lane is one file or two mates.
def readSampleSheet(sheet) {
    def lines = textOf(sheet).readLines()
    def header = findHeader(sheet, lines)
    def rows = splitRows(lines.drop(header.line), header.delimiter)
        .findAll { row -> row.cells.any() && columnNames(row.cells) != header.names }
        .collect { row -> parseRow(row.cells, header.names, sheet.parent, "${sheet}, line ${header.line + row.line}") }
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
    def isWide = bytes.toList().take(2).collect { value -> value & 0xFF } in [[0xFE, 0xFF], [0xFF, 0xFE]]
    def text = new String(bytes, isWide ? 'UTF-16' : 'UTF-8')
    if (text.contains('\u0000')) {
        error("${sheet}: this is not text; save the sheet as CSV")
    }
    return text.replace('\uFEFF', '')
}

// Returns [cells, line] for each row. A quoted cell may span lines.
def splitRows(lines, delimiter) {
    def text = lines.collect { line -> line.startsWith('#') ? '\n' : line + '\n' }.join('')
    def cell = /\G(?: *"((?:[^"]++|"")*+)" *|([^,\n]*))([,\n])/.replace(',', delimiter)
    def rows = [[cells: [], line: 1]]
    def line = 1
    text.eachMatch(cell) { whole, inQuotes, plain, end ->
        rows.last().cells << (inQuotes?.replace('""', '"') ?: plain ?: '').replaceAll(/^[\h\u200B]+|[\h\u200B]+$/, '')
        line += whole.count('\n')
        if (end == '\n') {
            rows << [cells: [], line: line]
        }
    }
    return rows
}

// Case, spaces and punctuation do not count. Other columns get no name.
def columnNames(cells) {
    def spellings = (['sample'] + fileColumns()).collectEntries { name -> [name - '_', name] }
    return cells.collect { cell -> spellings.get(cell.toLowerCase().replaceAll(/[\W_]/, '')) ?: '' }
}

// The header may be below a title.
def findHeader(sheet, lines) {
    def header = lines.withIndex(1).findResult { line, number ->
        [',', ';', '\t'].findResult { delimiter ->
            def names = columnNames(splitRows([line - ~/^#/], delimiter)[0].cells)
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
    def row = [names, cells].transpose().collectEntries().findAll { name, cell ->
        name == 'sample' || cell !in ['-', 'NA', 'N/A', 'n/a', 'NULL', 'None']
    }
    if (!row.sample || !fileColumns().any { column -> row[column] } || cells.drop(names.size()).any()) {
        error("${where}: a row needs a sample name and a file, and no more cells than the header")
    }
    if (row.sample =~ /^-|[\p{Cntrl}\uFFFD]/) {
        error("${where}: a sample name must be UTF-8, with no control character and no hyphen in front")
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
