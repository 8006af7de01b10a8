package access

import (
	"fmt"
	"slices"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// Local says which rows a permission reaches that can be held at one point of sale.
type Local struct {
	Permission viewer.Permission
	// Column names the row's point of sale or, with a Key, matches that column of its subscriber. With neither, all rows are reached.
	Column, Key string
}

// AtPOS also admits holders of the permission, to the rows whose column names a point of sale at which they hold it.
func (r Right) AtPOS(p viewer.Permission, column string) Right { return r.ForSubscriber(p, column, "") }

// ForSubscriber also admits holders of the permission, to the rows of the subscribers for whom they hold it. The row's column matches the subscriber's key.
func (r Right) ForSubscriber(p viewer.Permission, column, key string) Right {
	r.Permissions, r.Local = append(slices.Clone(r.Permissions), p), Local{p, column, key}
	return r
}

// AtAnyPOS also admits holders of the permission, wherever they hold it.
func (r Right) AtAnyPOS(p viewer.Permission) Right { return r.ForSubscriber(p, "", "") }

// isOnlyLocal reports whether all that admits the viewer is Local's permission, or one that they hold at a point of sale.
func (r Right) isOnlyLocal(v *viewer.Viewer) bool {
	return len(r.Permissions) > 0 && !slices.ContainsFunc(r.Permissions, func(p viewer.Permission) bool {
		if permission.Is(p, permission.AtPOS) {
			return p != r.Local.Permission && v.CanEverywhere(p)
		}
		return v.Can(p)
	})
}

// Reaches reports whether the viewer's permissions cover every row, or else every row of the point of sale, which may be nil.
func (r Right) Reaches(v *viewer.Viewer, pointOfSaleID *string) bool {
	if r.isOnlyLocal(v) {
		return pointOfSaleID != nil && v.CanAt(viewer.AtPOS(*pointOfSaleID), r.Local.Permission)
	}
	return len(r.Permissions) == 0 || v.CanEverywhere(r.Permissions...)
}

// within holds for no row where the right declares no Local.
func (l Local) within(v *viewer.Viewer) func(*sql.Selector) {
	everywhere, held := v.CanEverywhere(l.Permission), []string{}
	for _, h := range v.HoldingsOf(l.Permission) {
		if id := h.Scope.PointOfSaleID; id != nil {
			held = append(held, *id)
		}
	}
	return func(s *sql.Selector) {
		switch {
		case l.Permission == "":
			s.Where(sql.False())
		case l.Key != "":
			s.Where(anyHolds([]string{fmt.Sprintf(
				"EXISTS (SELECT FROM subscribers served WHERE served.%s = %s AND served.tenant_id = ? AND (? OR served.point_of_sale_id = ANY(?)))", l.Key, s.C(l.Column),
			)}, []any{v.TenantID, everywhere, held}))
		case l.Column != "" && !everywhere:
			s.Where(anyHolds([]string{s.C(l.Column) + " = ANY(?)"}, []any{held}))
		}
	}
}
