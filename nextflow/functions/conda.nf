// The environment of the conda profile: environment.yml, made to install this clone from wherever the run starts.

// Nextflow makes an environment anew when its file changes. So the file holds a digest of what pip would install.
def writeCondaEnvironment() {
    def clone = projectDir.parent
    def requirement = groovy.json.JsonOutput.toJson("junctura @ ${clone.toUri()}".toString())
    def text = clone.resolve('environment.yml').text.replace('- .\n', "- ${requirement}\n")
    def target = workflow.workDir.resolve('junctura-environment.yml')
    target.text = "${text}# sources: ${digestOfSources(clone)}\n".toString()
}

def digestOfSources(clone) {
    def sources = [clone.resolve('pyproject.toml'), clone.resolve('setup.py')]
    ['lib', 'schemas', 'tools'].each { folder ->
        clone.resolve(folder).eachFileRecurse { path -> sources.add(path) }
    }
    return sources
        .findAll { path -> path.name ==~ /.*\.(py|toml|json|html|css|js)/ }
        .collect { path -> "${clone.relativize(path)} ${path.text.md5()}".toString() }
        .sort()
        .join('\n')
        .md5()
}
