package kernel

// panelWidth returns how many points fill the registers of the widest kernel. Their
// coordinates lie together, so that they stay in the cache while rows stream past.
func panelWidth() int {
	if active == avx2 {
		return 12
	}
	return 32
}

// Panels hold points in the layout that Mul wants.
type Panels struct {
	points, dim int
	data        []float64

	// Mul keeps these, for a matrix with shared sums.
	rowsMet, rowsMetBefore int         // by these points, and by those before the last Reset
	strandSums             *Panels     // at these points
	summedFor              *sharedSums // whose those are; nil if they are out of date
}

// padded is the stride of a panel that holds width points.
func padded(width int) int {
	if width <= 4 {
		return (width + 1) &^ 1
	}
	return min((width+7)&^7, panelWidth())
}

// Reset makes room for points with dim coordinates.
func (p *Panels) Reset(points, dim int) {
	p.rowsMet, p.rowsMetBefore, p.summedFor = 0, p.rowsMet, nil
	if points != p.points || dim != p.dim {
		p.points, p.dim = points, dim
		p.data = Grow(p.data, (points+7)*dim) // only the last panel is padded, by at most 7 points
		clear(p.data)                         // stale subnormals in the padding would be slow
	}
}

// panel returns the panel that starts at a point, its width and its stride.
func (p *Panels) panel(first int) (data []float64, width, stride int) {
	width = min(panelWidth(), p.points-first)
	return p.data[first*p.dim:], width, padded(width)
}

// Set stores point j.
func (p *Panels) Set(j int, x []float64) {
	p.summedFor = nil
	lane := j % panelWidth()
	data, _, stride := p.panel(j - lane)
	data = data[lane:]
	for k, v := range x[:p.dim] {
		data[k*stride] = v
	}
}
