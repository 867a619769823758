"""The rows of controls above and below the view."""
