"""The reader of universal files: `index` finds the datasets, and the folders read them."""
