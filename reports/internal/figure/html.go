package figure

import (
	"embed"
	"encoding/json"
	"fmt"
	"strings"
)

var (
	//go:embed assets/figure.css
	styleSheet string
	//go:embed assets/*.js
	scripts embed.FS
)

// Assets returns the contents of the style and script elements that a UTF-8 page
// of HTML fragments needs once, anywhere in it. They fetch nothing. A checkbox
// with the attribute data-method="NAME" shows and hides that method's curves in
// every figure, and a button with the attribute data-reset puts every figure back
// as it started.
func Assets() (css, js string) {
	var script strings.Builder
	for _, name := range []string{"draw", "axes", "trace", "curves", "profile", "key", "heatmap", "bars", "readout", "page"} {
		source, err := scripts.ReadFile("assets/" + name + ".js")
		if err != nil {
			panic(err) // the scripts are part of the program
		}
		script.Write(source)
	}
	return styleSheet, "(() => {\n\"use strict\";\n" + script.String() + "})();\n"
}

// HTML returns a div of class "sweep-figure" that holds the figure's numbers, to
// five digits. The script from Assets draws it when it nears the viewport or
// gets the focus.
func (f *Figure) HTML() string {
	s := f.scene()
	data, class := webFigure{Title: f.Title, Key: newWebKey(s.key)}, "sweep-figure"
	if f.Wide() {
		class += " sf-wide"
	}
	for _, p := range s.panels {
		panel := webPanel{Title: p.title, XLabel: p.xLabel, YLabel: p.yLabel, Key: newWebKey(p.key)}
		p.plot.addToWeb(&panel)
		data.Panels = append(data.Panels, panel)
	}
	encoded, err := json.Marshal(data) // which escapes <, > and &
	if err != nil {
		panic(err) // the data's own numbers are packed, and all others are finite
	}
	return fmt.Sprintf(`<div class="%s" tabindex="0"><script type="application/json">%s</script>`+
		"<noscript>This figure needs JavaScript.</noscript></div>\n", class, encoded)
}
