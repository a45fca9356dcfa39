<macros>
    <!--
    Every command stands between @BEGIN@ and @END@, and passes each dataset through $file(). That links it under its
    name in the history, so that errors and the report do not speak of dataset_123.dat.
    Names and free text reach the shell only through $quote().
    -->
    <token name="@BEGIN@"><![CDATA[
#from shlex import quote
#set global $links = []

#def name_of($item)
    ## Outside a collection, a dataset's identifier is its name with quotes and the like rewritten.
    #if not $item.is_collection and str($item.element_identifier) == str($item.name)
        #return $item.unsanitized.name
    #end if
    #return str($item.element_identifier)
#end def

#def file($dataset)
    #set $folder = 'input%d' % (len($links) + 1)
    #set $name = $name_of($dataset).replace('/', '_').lstrip('.').encode()[:200].decode(errors='ignore')
    #set $link = quote($folder + '/' + ($name or 'dataset'))
    #silent $links.append('mkdir %s && ln -s %s %s &&' % ($folder, quote(str($dataset)), $link))
    #return $link
#end def

#def mates($forward, $reverse)
    #set $both = $file($forward) + ' ' + $file($reverse)
    #return $both + ' --require-mates ' + $both
#end def

#def named($typed, $source)
    ## A name that the user did not type gives way to the SM tags of a file that holds several samples.
    #set $name = $quote(str($typed or $source))
    #return ('' if $typed else '--split-sample=' + $name) + ' --sample ' + $name
#end def

#def junctura_command
    ]]></token>
    <token name="@END@"><![CDATA[
    --threads "\${GALAXY_SLOTS:-1}"
    --output result
#end def

#set $command_line = $junctura_command()
${' '.join($links)}
$command_line
    ]]></token>

    <token name="@POPULATION@"><![CDATA[
    $population
    #if $population
        --min-fraction $min_fraction
    #end if
    ]]></token>

    <!-- A quarter is left for the graph or index, which are mapped on top of what the flag allows. -->
    <token name="@MEMORY@"><![CDATA[\${GALAXY_MEMORY_MB:+--memory \$((GALAXY_MEMORY_MB * 3 / 4))M}]]></token>

    <token name="@REFERENCE@"><![CDATA[
#if $reference.source == 'history'
    --reference $file($reference.fasta)
#elif $reference.source == 'cached'
    --reference $quote(str($reference.genome.fields.path))
#end if
    ]]></token>

    <token name="@EXCLUSIONS@"><![CDATA[
#if $exclusions.exclude
    --exclude $file($exclusions.exclude)
#end if
#if $exclusions.contigs
    --exclude=$quote(str($exclusions.contigs))
#end if
$exclusions.keep_all_contigs
    ]]></token>

    <token name="@PLOIDY@"><![CDATA[
--ploidy $ploidy
#if $sexes.all != 'unknown'
    --sex $sexes.all
#end if
#if $sexes.by_sample
    --sex $file($sexes.by_sample)
#end if
#if $sexes.ploidy_file
    --ploidy-file $file($sexes.ploidy_file)
#end if
    ]]></token>

    <token name="@SAMPLES@"><![CDATA[
#for $sample in $samples
    #set $reads = $sample.reads
    #if $reads.layout == 'list'
        #for $name in $reads.cohort.keys()
            #set $element = $reads.cohort[$name]
            $named('', $name)
            #if $element.is_collection
                $mates($element.forward, $element.reverse)
            #else
                $file($element)
            #end if
        #end for
    #elif $reads.layout == 'paired_collection'
        $named($reads.sample_name, $name_of($reads.pair))
        $mates($reads.pair.forward, $reads.pair.reverse)
    #elif $reads.layout == 'paired'
        $named($reads.sample_name, $name_of($reads.forward))
        $mates($reads.forward, $reads.reverse)
    #else
        $named($reads.sample_name, $name_of($reads.datasets[0]))
        #for $dataset in $reads.datasets
            $file($dataset)
        #end for
    #end if
#end for
    ]]></token>

    <token name="@GRAPH_SETTINGS@"><![CDATA[
#if str($advanced.kmer_size)
    --kmer-size $advanced.kmer_size
#end if
--min-count '$advanced.min_count'
    ]]></token>

    <token name="@REGIONS@"><![CDATA[
#if $regions
    --regions $file($regions)
#end if
    ]]></token>

    <token name="@LISTING@"><![CDATA[
--min-length $min_length
$keep_rejected
    ]]></token>

    <token name="@USE_SAMPLES@"><![CDATA[
#for $chosen in $advanced.use_samples
    --use-sample=$quote(str($chosen.use_sample))
#end for
    ]]></token>

    <token name="@WALK_LIMITS@"><![CDATA[
--max-length $advanced.max_length
--max-nodes $advanced.max_nodes
--min-identity $advanced.min_identity
    ]]></token>

    <!-- A list of paths that is uploaded as reads would let one user read the files of another. -->
    <xml name="no_read_lists">
        <environment_variables>
            <environment_variable name="JUNCTURA_NO_READ_LISTS">1</environment_variable>
        </environment_variables>
    </xml>
</macros>
