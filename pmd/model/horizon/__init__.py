"""Several days of a plant with bills of any depth: a file for each rule."""
