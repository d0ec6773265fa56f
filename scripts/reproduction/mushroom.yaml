# paper-mushroom with rs, which one claim needs.
name: paper-mushroom-with-rs
problems: [mushroom]
methods: [fd, gs, ss, rc, rs]
