package store

import "database/sql"

// MetricNames returns the names under Notes.Metrics in the runs of a series, sorted.
func (db *DB) MetricNames(s *Series) ([]string, error) {
	var names []string
	err := db.query("SELECT DISTINCT metric.key FROM "+detailJoin+`, json_each(notes, '$.metrics') AS metric
		WHERE series = (SELECT id FROM series WHERE series.key = ?) ORDER BY 1`, []any{s.Key},
		func(rows *sql.Rows) error {
			names = append(names, "")
			return rows.Scan(&names[len(names)-1])
		})
	return names, err
}
