// Package solver minimises a function that can only be sampled. It holds the
// adaptive sampling framework of Bollapragada, Karamanli and Wild,
// "Derivative-Free Optimization via Adaptive Sampling Strategies", and its rivals.
//
// Minimize runs one of the paper's methods. Run runs any Method, and Register
// adds one. Every method sees its problem through an Oracle.
//
// A run gives the same bits on every machine if its objective does. Its memory
// does not grow with the batch size.
//
// The built-in methods lie in a package for each family, under internal. This
// package imports them, so the types that they share with it are defined, and
// their fields documented, in [github.com/sweep/sweep/solver/internal/core].
package solver
