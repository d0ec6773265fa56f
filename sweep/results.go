package sweep

import (
	"github.com/sweep/sweep/internal/results"
	"github.com/sweep/sweep/internal/study"
	"github.com/sweep/sweep/store"
)

type Result = results.Result

func Results(db *store.DB, st *study.Study) ([]Result, error) { return results.Winners(db, st) }
