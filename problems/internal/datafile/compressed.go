package datafile

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// A paddedGzip reads a gzip file whose parts may be followed by zero bytes, as
// those written in whole blocks are. A gzip.Reader alone takes them for a bad header.
type paddedGzip struct {
	packed *bufio.Reader
	part   gzip.Reader
}

func newPaddedGzip(packed *bufio.Reader) (io.Reader, error) {
	p := &paddedGzip{packed: packed}
	return p, p.nextPart()
}

func (p *paddedGzip) Read(buffer []byte) (int, error) {
	for {
		n, err := p.part.Read(buffer)
		if errors.Is(err, io.EOF) {
			err = p.nextPart()
		}
		if n > 0 || err != nil || len(buffer) == 0 {
			return n, err
		}
	}
}

// nextPart skips the padding and starts on what follows. It returns io.EOF if nothing does.
func (p *paddedGzip) nextPart() error {
	for {
		b, err := p.packed.ReadByte()
		if err != nil {
			return err
		}
		if b != 0 {
			break
		}
	}
	_ = p.packed.UnreadByte() // cannot fail after ReadByte
	err := p.part.Reset(p.packed)
	p.part.Multistream(false)
	return err
}

// xzFilters names the filters of the xz format that may come before LZMA2.
var xzFilters = map[uint64]string{3: "delta", 4: "x86", 5: "PowerPC", 6: "IA-64", 7: "ARM", 8: "ARM-Thumb",
	9: "SPARC", 10: "ARM64", 11: "RISC-V"}

// unreadableXZFilter names the first filter of an xz stream, if the stream has
// more than LZMA2. Our library reads LZMA2 alone, and does not say what else it met.
func unreadableXZFilter(packed *bufio.Reader) string {
	const (
		streamHeaderBytes = 12
		// These are bits of the flags of a block.
		moreFilters      = 0x03
		compressedSize   = 0x40
		uncompressedSize = 0x80
	)
	head, _ := packed.Peek(64) // the library reports a file that is too short
	// A block starts with the size of its header, which is 0 where no block follows.
	if len(head) < streamHeaderBytes+2 || head[streamHeaderBytes] == 0 {
		return ""
	}
	flags, fields := head[streamHeaderBytes+1], head[streamHeaderBytes+2:]
	if flags&moreFilters == 0 {
		return ""
	}
	for _, size := range []byte{compressedSize, uncompressedSize} {
		if _, n := binary.Uvarint(fields); flags&size != 0 && n > 0 {
			fields = fields[n:]
		}
	}
	id, _ := binary.Uvarint(fields)
	return cmp.Or(xzFilters[id], fmt.Sprintf("unknown (%#x)", id))
}
