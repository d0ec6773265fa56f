# paper-mushroom with rs, which one claim needs.
name: paper-mushroom-with-rs
problems: [mushroom, {name: mushroom, as: mushroom-replace, replace: true}]
methods: [fd, gs, ss, rc, rs]
