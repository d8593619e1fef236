"""The kinds of `metrolab measure`: one picture, height map or list of points, outside any run."""
