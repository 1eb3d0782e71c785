"""Files with one row for each death, birth or person, which are tabulated as they are read and never kept."""
