package study

// In a series that holds every combination, the digits of a configuration's
// number, in a mixed radix, index the axes. Where an axis does not apply, its
// digit is 0.

// stride returns the difference between two configurations that are neighbours
// along an axis. stride(-1) is the number of all combinations of digits.
func (s *Series) stride(axis int) int {
	stride := 1
	for i := axis + 1; i < len(s.Axes); i++ {
		stride *= len(s.Axes[i].Values)
	}
	return stride
}

func (s *Series) digit(config, axis int) int {
	return config / s.stride(axis) % len(s.Axes[axis].Values)
}

// appliesIn reports whether an axis applies in a combination of digits.
func (s *Series) appliesIn(config, axis int) bool {
	return s.applies(axis, func(other int) Value { return s.Axes[other].Values[s.digit(config, other)] })
}

// distinct reports whether a combination of digits is a configuration of its own.
func (s *Series) distinct(config int) bool {
	for axis := range s.Axes {
		if !s.appliesIn(config, axis) && s.digit(config, axis) > 0 {
			return false
		}
	}
	return true
}

// Moved returns the configuration that has the given place on one axis, and is
// otherwise like config. It returns config where the axis does not apply. It is
// for a series that is not Sampled.
func (s *Series) Moved(config, axis, place int) int {
	moved := config + (place-s.digit(config, axis))*s.stride(axis)
	for other := range s.Axes {
		if !s.appliesIn(moved, other) {
			moved -= s.digit(moved, other) * s.stride(other)
		}
	}
	return moved
}
