"""The tab of the Region page for paths, walls, totals and other meshes."""
