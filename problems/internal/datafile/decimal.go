package datafile

import (
	"fmt"
)

// A decimalMark finds out whether a table writes 1.5 or 1,5. The first number
// that can be read only one way decides for the whole file.
type decimalMark struct {
	mark     byte // '.' or ',', or 0 while it is unknown
	evidence string
	// The first numbers that read both ways, such as 1.234 and 1,234.
	point, comma line
}

func newDecimalMark(option string) decimalMark {
	return decimalMark{mark: map[string]byte{"point": '.', "comma": ','}[option]}
}

// parse reads a number. While the mark is unknown, only whether it is zero is final.
func (d *decimalMark) parse(cell string, number int) (float64, bool) {
	if d.mark != 0 {
		return parseNumber(cell, d.mark)
	}
	if len(cell) == 1 {
		return parseNumber(cell, '.')
	}
	withPoint, pointFits := parseNumber(cell, '.')
	withComma, commaFits := parseNumber(cell, ',')
	switch {
	case pointFits != commaFits:
		d.mark, d.evidence = '.', fmt.Sprintf("%s on line %d", quote(cell), number)
		if commaFits {
			d.mark = ','
			return withComma, true
		}
	case pointFits && withPoint != withComma:
		first := &d.point
		if withPoint*withPoint > withComma*withComma {
			first = &d.comma
		}
		if first.number == 0 {
			*first = line{number, cell}
		}
	}
	return withPoint, pointFits
}

// conflict explains why a number with the other mark is refused.
func (d *decimalMark) conflict() string {
	name := "point"
	if d.mark == ',' {
		name = "comma"
	}
	if d.evidence == "" {
		return "`decimal` is " + name
	}
	return fmt.Sprintf("%s has a decimal %s; write all numbers one way", d.evidence, name)
}

// settle fixes the mark where no number did. It is the one that goes with the
// delimiter, unless the file has a number like 1,234 with the other.
func (d *decimalMark) settle(src *source, delimiter rune) error {
	if d.mark != 0 {
		return nil
	}
	d.mark = '.'
	doubt := d.comma
	if delimiter == ';' {
		doubt = d.point
		if d.comma.number > 0 {
			d.mark = ','
		}
	}
	if doubt.number > 0 {
		return src.errorAt(doubt.number, "%s may have three decimals or a thousands mark; set `decimal` to point or comma", quote(doubt.text))
	}
	return nil
}
