"""Measuring in pictures. Pixel (0, 0) is the centre of the top left one; x runs along the columns, y down."""
