package access

import (
	"context"
	"fmt"
	"strings"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/internal/viewer"
)

// Place names the columns that say where a row is, for holders whose scope is some regions,
// sites or projects. A task is in scope if any of its sites is.
type Place struct{ Site, Task, Region, Project string }

type scopeCheckedKey struct{}

// InScope returns a context in which a caller of limited scope may create rows, if they hold
// one of the permissions at all of the places. The policy cannot tell where a new row will be.
func InScope(ctx context.Context, places []viewer.Place, anyOf ...viewer.Permission) (context.Context, error) {
	v, err := viewer.Require(ctx, anyOf...)
	if err != nil {
		return nil, err
	}
	if !v.CanAt(places, anyOf...) {
		return nil, viewer.OutOfScope(anyOf[0])
	}
	return context.WithValue(ctx, scopeCheckedKey{}, true), nil
}

// limits reports whether the caller's scope hides any rows.
func (p Place) limits(v *viewer.Viewer, right Right) bool {
	return p != Place{} && !v.CanEverywhere(right.Permissions...)
}

// within holds for the rows in the scope of any holding that has one of the right's permissions.
func (p Place) within(v *viewer.Viewer, right Right, writing bool) func(*sql.Selector) {
	return func(s *sql.Selector) {
		var (
			alternatives []string
			args         []any
		)
		for _, h := range v.HoldingsOf(right.Permissions...) {
			area, areaArgs := p.inArea(s, h.Scope, writing)
			project, projectArgs := p.inProject(s, h.Scope, writing)
			alternatives = append(alternatives, area+" AND "+project)
			args = append(append(args, areaArgs...), projectArgs...)
		}
		s.Where(anyHolds(alternatives, args))
	}
}

const siteInArea = "(place.id = ANY(?) OR place.region_id = ANY(?))"

func (p Place) inArea(s *sql.Selector, scope viewer.Scope, writing bool) (string, []any) {
	area := []any{scope.SiteIDs, scope.RegionIDs}
	switch {
	case !scope.Geographic():
		return "TRUE", nil
	case p.Site != "":
		return fmt.Sprintf("EXISTS (SELECT FROM sites place WHERE place.id = %s AND %s)", s.C(p.Site), siteInArea), area
	case p.Task != "":
		return fmt.Sprintf("EXISTS (SELECT FROM task_sites stop JOIN sites place ON place.id = stop.site_id WHERE stop.task_id = %s AND %s)",
			s.C(p.Task), siteInArea), area
	case p.Region != "" && writing:
		return s.C(p.Region) + " = ANY(?)", []any{scope.RegionIDs}
	}
	return onlyToRead(writing), nil
}

func (p Place) inProject(s *sql.Selector, scope viewer.Scope, writing bool) (string, []any) {
	projects := []any{scope.ProjectIDs}
	switch {
	case len(scope.ProjectIDs) == 0:
		return "TRUE", nil
	case p.Project != "":
		return s.C(p.Project) + " = ANY(?)", projects
	case p.Task != "":
		return fmt.Sprintf("EXISTS (SELECT FROM tasks job WHERE job.id = %s AND job.project_id = ANY(?))", s.C(p.Task)), projects
	case p.Site != "":
		return fmt.Sprintf("EXISTS (SELECT FROM task_sites stop JOIN tasks job ON job.id = stop.task_id WHERE stop.site_id = %s AND job.project_id = ANY(?))",
			s.C(p.Site)), projects
	}
	return onlyToRead(writing), nil
}

// onlyToRead is for a row that the scope says nothing about, such as a project to someone of one region.
func onlyToRead(writing bool) string {
	if writing {
		return "FALSE"
	}
	return "TRUE"
}

// anyHolds joins conditions with OR, and binds an argument to each question mark.
func anyHolds(conditions []string, args []any) *sql.Predicate {
	return sql.P(func(b *sql.Builder) {
		for i, part := range strings.Split("("+strings.Join(conditions, " OR ")+")", "?") {
			if i > 0 {
				b.Arg(args[i-1])
			}
			b.WriteString(part)
		}
	})
}
