"""Where a trip's travel times come from. Each source is one file, behind `Source`."""
