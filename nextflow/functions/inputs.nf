// A user's file, checked. `folder` is what a relative path is relative to, and `where` begins an error message.
def inputFile(text, folder, where) {
    def path = text.contains('://') || text.startsWith('~/') ? file(text, glob: false) : folder.resolve(text).normalize()
    if (!path.exists() || path.isDirectory()) {
        error("${where}: there is no file ${path}")
    }
    return path
}

// The file under a name that is safe to stage. Nextflow writes paths into shell scripts, and leaves some characters,
// `$` among them, for the shell to expand. It also resolves symbolic links first, so this takes a hard link or a copy.
def stageable(path) {
    if (path.scheme != 'file' || "${path.toRealPath()}/${path.name}" ==~ /[\w\/.,+=@%-]+/) {
        return path
    }
    def version = "${path.toRealPath()} ${path.size()} ${path.lastModified()}".toString().md5()
    def plain = workflow.workDir.resolve("inputs/${version}/${path.name.replaceAll(/[^\w.-]/, '_')}")
    if (!plain.exists()) {
        plain.parent.mkdirs()
        try {
            path.toRealPath().mklink(plain, hard: true)
        }
        catch (_otherFileSystem) {
            log.warn("Copying ${path} to the work folder, since Nextflow cannot link to a path with its characters")
            path.toRealPath().copyTo(plain.resolveSibling('.partial')).moveTo(plain)
        }
    }
    return plain
}

// A parameter that names a file, or an empty list if it was not given.
def parameterFile(name) {
    return params[name] ? stageable(inputFile(params[name].toString(), workflow.launchDir, "--${name}")) : []
}

// The file of --exclude, and the reference's .alt file, which a job would not find beside the staged reference.
def exclusionFiles() {
    def endings = params.reference && params.keep_all_contigs.toString() != 'true' ? ['.alt', '.64.alt'] : []
    def reference = endings ? inputFile(params.reference.toString(), workflow.launchDir, '--reference') : null
    def alts = endings
        .collectMany { ending -> [reference.name, reference.name - ~/\.gz$/].unique().collect { name -> name + ending } }
        .collect { name -> reference.resolveSibling(name) }
        .findAll { alt -> alt.exists() }
    alts.each { alt -> log.warn("The contigs in ${alt} are set aside; --keep_all_contigs keeps them") }
    return (params.exclude ? [parameterFile('exclude')] : []) + alts.collect { alt -> stageable(alt) }
}
