"""Files in and out: uploading, opening, saving and downloading."""
