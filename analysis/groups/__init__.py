"""Tag groups, and the river conditions that each of them met."""
