package relay

import "context"

type (
	wideKey struct{}
	seekKey struct{}
)

// Wide marks statements that may go through all of a caller's rows. One plan cannot suit both a vendor with
// ten rows and a corporate with a million, so they are planned each time, and the planner may start from the grants.
func Wide(ctx context.Context) context.Context { return context.WithValue(ctx, wideKey{}, true) }

// IsWide reports whether the context's statements are.
func IsWide(ctx context.Context) bool {
	seek := SeekOf(ctx)
	return ctx.Value(wideKey{}) != nil && (seek == nil || !seek.Taken)
}

// Seek tells a policy that a statement wants only the first readable rows between two ids.
type Seek struct {
	Above, Below string
	// Direction is ASC or DESC.
	Direction string
	Rows      int
	// Taken is set by a policy that goes straight to those rows. The statement is then not wide.
	Taken bool
}

// SeekOf returns nil for any other statement.
func SeekOf(ctx context.Context) *Seek {
	seek, _ := ctx.Value(seekKey{}).(*Seek)
	return seek
}

// reach returns the context for reading a window of a whole table.
func (w *window) reach(ctx context.Context, table *Table) context.Context {
	if ctx = Wide(ctx); len(w.Where) > 0 || w.field != defaultOrder {
		return ctx
	}
	// After its prefix, an id starts with a digit below 8, in any collation.
	seek := &Seek{Above: table.Prefix + "_0", Below: table.Prefix + "_8", Direction: "ASC", Rows: w.size + 1}
	above, below := w.After, w.Before
	if w.descending {
		above, below = below, above
	}
	if above != nil {
		seek.Above = above.id
	}
	if below != nil {
		seek.Below = below.id
	}
	if w.descending != (w.Last != nil) {
		seek.Direction = "DESC"
	}
	return context.WithValue(ctx, seekKey{}, seek)
}
