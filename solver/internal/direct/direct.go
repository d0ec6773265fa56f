// Package direct holds the methods that only compare values: Nelder–Mead and random
// search. Both minimise the mean over one fixed batch.
package direct

import "github.com/sweep/sweep/solver/internal/core"

// Methods are those of this family.
var Methods = []core.Method{nelderMead, randomSearch}

// batchAxis is the size of the batch. The methods' publications evaluate each point once.
var batchAxis = core.BatchAxis("1")
