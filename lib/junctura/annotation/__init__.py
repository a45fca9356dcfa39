"""annotate-calls: what each variant does to the genes. Start at annotate.py.

`reading` turns GFF3, GTF or GenBank into the `genes` of each contig, and `gene_index` finds those near a place.
`alterations` lists the ways in which a variant can be laid on the reference. `transcript_effects` judges one of them
against one transcript, and `gene_effects` sums that up for each gene. `elements` names mobile elements, and `table`
writes the calls for a spreadsheet.
"""
