"""Methods that compare two censuses, with or without the deaths registered between them."""
