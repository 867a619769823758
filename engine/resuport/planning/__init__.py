"""From what the user chose to what will be written."""
