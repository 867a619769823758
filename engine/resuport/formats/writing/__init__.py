"""What several writers share. Start at `output.py`, which takes a writer's bytes."""
