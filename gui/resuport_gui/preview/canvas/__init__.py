"""The only part of the wizard that uses VTK."""
