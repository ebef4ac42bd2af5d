"""Drawings to ISO practice, composed once in paper millimetres and written as DXF and PDF."""
