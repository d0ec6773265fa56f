package store

import "encoding/json"

// Notes are what is known of a run beside its result. They take no part in
// SameBits, and runs from a database of format 1 have none. All numbers are finite.
type Notes struct {
	// Stop says why a method ended, such as "budget" or "converged".
	Stop string `json:"stop,omitempty"`
	// StandardError is that of Value, where Value is a mean over samples. It is
	// nil where Value is exact or the error is not known.
	StandardError *float64 `json:"standard_error,omitempty"`
	// Blocks holds the means of consecutive, nearly equal blocks of those samples.
	// All confirming runs on a problem share the samples, so two runs can be
	// compared block by block. Only confirming runs have them.
	Blocks []float64 `json:"blocks,omitempty"`
	// Metrics holds the other numbers on the last line of a program.
	Metrics map[string]float64 `json:"metrics,omitempty"`
}

// encode returns the JSON of the notes, or nil if there are none.
func (n *Notes) encode() (any, error) {
	text, err := json.Marshal(n)
	if err != nil || string(text) == "{}" {
		return nil, err
	}
	return string(text), nil
}

// text returns the notes in a form that can be compared.
func (n *Notes) text() string {
	encoded, _ := n.encode()
	text, _ := encoded.(string)
	return text
}
