"""Every file that Junctura reads or writes."""
