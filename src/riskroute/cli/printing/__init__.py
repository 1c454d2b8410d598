"""What commands say, and how it reaches the terminal."""
