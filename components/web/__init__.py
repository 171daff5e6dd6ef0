"""HTTP around the page: access, uploads, downloads and progress."""
