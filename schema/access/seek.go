package access

import (
	"fmt"
	"slices"
	"strings"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
)

// canSeek holds if some rows come by grants, and each audience's rows are in an index in the order of their ids.
func canSeek(audiences []Audience) bool {
	return slices.Contains(audiences, Granted("id")) && !slices.ContainsFunc(audiences, func(a Audience) bool { return a.Kind != party && a != Granted("id") })
}

// firstRows takes a page's worth of ids from each audience's index, so that a page costs the same however many rows there are.
// It only narrows: the policy's own condition still applies.
func firstRows(seek relay.Seek, audiences []Audience, v *viewer.Viewer) func(*sql.Selector) {
	return func(s *sql.Selector) {
		var branches []string
		var args []any
		for _, a := range audiences {
			branch := fmt.Sprintf("SELECT id FROM %q WHERE %q = ? AND id > ? AND id < ?", s.TableName(), a.Column)
			if a.Kind == granted { // A grant may outlast its row, and must not take a place on the page.
				branch = fmt.Sprintf("SELECT DISTINCT resource_id FROM grants WHERE tenant_id = ? AND resource_id > ? AND resource_id < ? "+
					"AND EXISTS (SELECT FROM %q kept WHERE kept.id = resource_id OFFSET 0)", s.TableName())
			}
			branches = append(branches, fmt.Sprintf("(%s ORDER BY 1 %s LIMIT %d)", branch, seek.Direction, seek.Rows))
			args = append(args, a.callerID(v), seek.Above, seek.Below)
		}
		s.Where(relay.SQL(s.C("id")+" = ANY(ARRAY("+strings.Join(branches, " UNION ALL ")+"))", args...))
	}
}
