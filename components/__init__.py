"""What people see: the page, its figures, the command line's output and the exports."""
