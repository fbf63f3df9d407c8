"""The app's pages. Each only arranges panels."""
