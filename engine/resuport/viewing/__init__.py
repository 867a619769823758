"""What the wizard draws: values made by the same operations as those of the file."""
