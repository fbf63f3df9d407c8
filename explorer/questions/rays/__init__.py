"""Extreme rays of high rank: finding one, and writing it as signed points."""
