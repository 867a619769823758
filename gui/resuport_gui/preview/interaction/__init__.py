"""What the mouse and the keys do in the view: picks, probes, handles and menus."""
