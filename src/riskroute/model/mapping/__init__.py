"""Areas and corridors: the camera, the parts that they are cut into, and what a plan covers."""
