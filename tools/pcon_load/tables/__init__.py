"""Edge lists, CSV and TSV, whose structure has to be found."""
