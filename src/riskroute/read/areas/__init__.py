"""Areas and corridors to map: their shapes, the camera and height, and the ground that is done."""
