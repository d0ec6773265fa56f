# The problems of paper-nlls that the paper makes claims about, with rs.
name: paper-chebyquad-with-rs
problems: [chebyquad-abs-1e-3, chebyquad-abs-1e-5]
methods: [fd, gs, ss, rc, rs]
