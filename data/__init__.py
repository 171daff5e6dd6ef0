"""What comes in: table definitions, readers, the upload store and the bundled examples."""
