"""The lessons: one Markdown file each. docs/architecture.md gives their format."""
