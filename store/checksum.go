package store

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// checksum returns the CRC-32C of some columns of a row. SQLite has no checksums,
// so a flipped bit in a number would read as another number. It is also a function
// in SQL, and part of the format: it never changes.
func checksum(columns ...any) int64 {
	data := make([]byte, 0, 256)
	for _, column := range columns {
		switch v := column.(type) {
		case int64:
			data = binary.LittleEndian.AppendUint64(data, uint64(v))
		case float64: // SQLite stores -0 as 0
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v+0))
		case string:
			data = append(append(data, v...), 0)
		case []byte:
			data = append(append(data, v...), 0)
		case nil:
			data = append(data, 0)
		default:
			panic(fmt.Sprintf("store: no checksum for a %T", v))
		}
	}
	return int64(crc32.Checksum(data, castagnoli))
}

func outcomeSum(series string, o Outcome) int64 {
	return checksum(series, o.Params, o.Seed, string(o.Status), o.Value)
}

func countsSum(outcome int64, r *Run) int64 {
	return checksum(outcome, r.Evals, r.Iterations, r.Batch, r.Seconds)
}

func mismatchedRun(params string, seed int64) error {
	return fmt.Errorf("the run with %q and seed %d does not match its checksum", params, seed)
}
