package figure

import "slices"

// A webKey is the legends and colour bars of a panel, or those that panels share.
type webKey struct {
	Legends [][]webEntry `json:"legends,omitempty"` // one for each family, and one for the rest
	Ramps   []webRamp    `json:"ramps,omitempty"`
}

// A webEntry looks like the first of its curves, but for its width and emphasis.
type webEntry struct {
	Places [][2]int `json:"places"` // of its curves, as in series
	Width  float64  `json:"width"`
	Bold   bool     `json:"bold,omitempty"`
}

type webRamp struct {
	Title   string     `json:"title"`
	Members []webEntry `json:"members"`
	Labels  []string   `json:"labels"`
}

func newWebKey(all []series) webKey {
	var key webKey
	var families []string
	entry := func(s series) webEntry { return webEntry{s.places, s.width, s.Emphasis} }
	for _, s := range all {
		if !s.listed() {
			continue
		}
		if !slices.Contains(families, s.family) {
			families, key.Legends = append(families, s.family), append(key.Legends, nil)
		}
		k := slices.Index(families, s.family)
		key.Legends[k] = append(key.Legends[k], entry(s))
	}
	for _, r := range ramps(all) {
		ramp := webRamp{Title: r.title, Labels: r.labels}
		for _, i := range r.members {
			ramp.Members = append(ramp.Members, entry(all[i]))
		}
		key.Ramps = append(key.Ramps, ramp)
	}
	return key
}
