"""The application, its window, menus and navigation."""
