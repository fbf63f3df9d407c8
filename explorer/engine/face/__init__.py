"""Work in a face: the parts that Algorithm 1 is written in. Start at `interfaces.py`."""
