// Reads the same sample sheets as `junctura call --samples`, which need not be installed where Nextflow itself runs.

include { inputFile ; stageable } from './inputs'

// Returns [reads: samples, clones: samples, warnings: texts]. A sample is [name, sex, lanes, files], and a lane is one
// file or two mates.
def readSampleSheet(sheet) {
    def lines = textOf(sheet).readLines()
    def header = findHeader(sheet, lines)
    def filled = splitRows(lines.drop(header.line), header.delimiter)
        .findAll { row -> row.cells.any() && columnNames(row.cells) != header.names }
        .collect { row -> [cells: row.cells, where: "${sheet}, line ${header.line + row.line}".toString()] }
    def rows = namedByPatient(filled.collect { row -> parseRow(row.cells, header.names, sheet.parent, row.where) })
    if (!rows) {
        error("${sheet}: the sheet lists no samples")
    }
    requireDistinct(rows)
    def warnings = unusedRows(sheet, lines, header) + unusedColumns(filled, header) + rows.findResults { row -> row.warning }
    return [reads: samplesIn(rows, 'reads'), clones: samplesIn(rows, 'clones'), warnings: warnings + lookalikes(rows)]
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

// Of one line on its own, also if it is a comment.
def cellsIn(line, delimiter) {
    return splitRows([line - ~/^#+/], delimiter)[0].cells
}

// Case, spaces and punctuation do not count. Other columns get no name.
def columnNames(cells) {
    def spellings = (['sample'] + fileColumns()).collectEntries { name -> [name - '_', name] }
    spellings += [sex: 'sex', gender: 'sex']
    spellings += ['patient', 'subject', 'individual', 'donor'].collectMany { who -> [who, who + 'id'] }.collectEntries { who -> [who, 'patient'] }
    return cells.collect { cell -> spellings.get(cell.toLowerCase().replaceAll(/[\W_]/, '')) ?: '' }
}

// The header may be below a title.
def findHeader(sheet, lines) {
    def header = lines.withIndex(1).findResult { line, number ->
        [',', ';', '\t'].findResult { delimiter ->
            def titles = cellsIn(line, delimiter)
            def names = columnNames(titles)
            'sample' in names && names.intersect(fileColumns()) ? [line: number, delimiter: delimiter, names: names, titles: titles] : null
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
    if (cells.drop(names.size()).any()) {
        error("${where}: the row has more cells than the header")
    }
    if (!row.sample) {
        error("${where}: the row has no sample name")
    }
    if (!fileColumns().any { column -> row[column] }) {
        error("${where}: the row names no file")
    }
    if (row.fastq_2 && !row.fastq_1) {
        error("${where}: there is a fastq_2 but no fastq_1")
    }
    def lanes = { groups ->
        groups.collect { columns -> columns.findResults { column -> row[column] ? inputFile(row[column], folder, where) : null } }.findAll()
    }
    def doubled = ['fastq_1', 'bam', 'cram'].findAll { column -> row[column] }
    return [
        name: row.sample,
        patient: row.patient,
        sex: sexNamed(row.sex ?: ''),
        reads: lanes.call([['fastq_1', 'fastq_2'], ['reads'], ['bam'], ['cram']]),
        clones: lanes.call([['clones']]),
        fastq: lanes.call([['fastq_1', 'fastq_2']]).collectMany { lane -> lane },
        where: where,
        warning: doubled.size() > 1 ? "${where}: both ${doubled[0]} and ${doubled[1]} are used; if they hold the same reads, give only one".toString() : null,
    ]
}

// A name that several patients use, such as `normal`, gets each one's in front.
def namedByPatient(rows) {
    def patients = rows.groupBy { row -> row.name }.collectEntries { name, own -> [name, own.findResults { row -> row.patient ?: null }.toSet()] }
    def owners = [:]
    return rows.collect { row ->
        def isShared = patients.get(row.name).size() > 1
        def name = isShared ? "${row.patient}_${row.name}".toString() : row.name
        if (isShared && !row.patient) {
            error("${row.where}: several patients have a sample '${row.name}', and this row names none")
        }
        if (owners.get(name, row.name) != row.name) {
            error("${row.where}: two samples would be named '${name}'; rename one")
        }
        if (name.contains('\uFFFD')) {
            error("${row.where}: the name is not UTF-8; save the sheet as CSV UTF-8")
        }
        if (name =~ /\p{Cntrl}/) {
            error("${row.where}: the name holds a tab, a line break or another character that does not print")
        }
        if (name.startsWith('-')) {
            error("${row.where}: a sample name cannot start with a hyphen")
        }
        row + [name: name]
    }
}

// Only alignments may hold several samples, and whether they do is seen when the tools open them.
def requireDistinct(rows) {
    def seen = [:]
    rows.each { row ->
        ['reads', 'clones'].each { kind ->
            row[kind].collectMany { lane -> lane }.each { path ->
                def earlier = seen.put([path.toUriString(), kind, row.fastq.contains(path) ? '' : row.name], row.where)
                if (earlier) {
                    error("${row.where}: ${path} is listed twice; the other is in ${earlier}")
                }
            }
        }
    }
}

def unusedRows(sheet, lines, header) {
    return lines.withIndex(1).findResults { line, number ->
        def isUnused = number < header.line || (number > header.line && line.startsWith('#'))
        def namesFile = isUnused && [header.names, cellsIn(line, header.delimiter)].transpose().any { name, cell ->
            name in fileColumns() && cell && (cell.contains('://') || sheet.parent.resolve(cell).isFile())
        }
        def why = number < header.line ? 'is above the header' : 'starts with #'
        namesFile ? "${sheet}, line ${number}: the row names a file, but is left out because it ${why}".toString() : null
    }
}

def unusedColumns(rows, header) {
    return header.names.withIndex().findResults { name, column ->
        def row = name ? null : rows.find { one -> (one.cells[column] ?: '') ==~ /(?is).*\.(f(ast)?q(\.\w+)?|bam|cram|sam)/ }
        row ? "${row.where}: the files in the column '${header.titles[column]}' are left out; use one of ${fileColumns().join(', ')}".toString() : null
    }
}

// Such names are most often one sample, typed twice.
def lookalikes(rows) {
    def plain = { name -> java.text.Normalizer.normalize(name, java.text.Normalizer.Form.NFKC) }
    def alike = rows.collect { row -> row.name }.toSet().toSorted().groupBy { name -> plain.call(name).toLowerCase() }
    return alike.values().collectMany { names ->
        names.tail().collect { name ->
            def how = plain.call(name) == plain.call(names[0]) ? 'Unicode form' : 'case'
            "'${names[0]}' and '${name}' differ only in ${how}, and are taken as two samples".toString()
        }
    }
}

// M, F, or nothing if it is unknown. Any other word stays, since a ploidy file may define it.
def sexNamed(text) {
    def word = text.toLowerCase() - ~/\.0$/
    def isUnknown = word in ['', '-', '.', '?', '0', '-9', 'na', 'n/a', 'nan', 'null', 'none', 'u', 'unknown']
    return word in ['m', 'male', 'xy', '1'] ? 'M' : word in ['f', 'female', 'xx', '2'] ? 'F' : isUnknown ? '' : text
}

// Of one sample's rows.
def sexOf(rows) {
    def known = rows.findAll { row -> row.sex }
    def other = known.find { row -> row.sex != known[0].sex }
    if (other) {
        error("${other.where}: an earlier row gives '${other.name}' another sex")
    }
    return known ? known[0].sex : ''
}

def samplesIn(rows, kind) {
    return rows
        .findAll { row -> row[kind] }
        .groupBy { row -> row.name }
        .collect { name, own ->
            def lanes = own.collectMany { row -> row[kind] }.collect { lane -> lane.collect { path -> stageable(path) } }
            [name: name, sex: sexOf(rows.findAll { row -> row.name == name }), lanes: lanes, files: lanes.collectMany { lane -> lane }]
        }
}
