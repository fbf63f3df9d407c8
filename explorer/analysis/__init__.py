"""The questions beside `decompose` (points, measures, minima, rays), and geometry for pictures."""
