// Package digest makes the keys under which results are stored.
package digest

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
)

// Of returns 128 bits of a hash of the parts, as fmt's %v prints them: exactly,
// for float64. Changing what a caller passes orphans the runs stored under it.
func Of(parts ...any) string {
	h := sha256.New()
	for _, part := range parts {
		text := fmt.Sprint(part)
		_, _ = fmt.Fprintf(h, "%d:%s", len(text), text)
	}
	return hex.EncodeToString(h.Sum(nil)[:16])
}
