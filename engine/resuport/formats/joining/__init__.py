"""The studies of several files made into one: equal meshes, and results that go on."""
