"""From a scanned contour map to points.

A place on the scan is a complex number of pixels, x + iy: x to the right and y down, from the
top left corner. So the centre of the first pixel is 0.5 + 0.5i.
"""
