package access

import (
	"context"
	"fmt"
	"slices"

	"entgo.io/ent"
	"entgo.io/ent/dialect/sql"
	"entgo.io/ent/privacy"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
)

// narrowable is what every generated query and mutation offers.
type narrowable interface {
	WhereP(...func(*sql.Selector))
}

// mutation is what the generated code adds to ent.Mutation for this package.
type mutation interface {
	narrowable
	querier
	WritesOtherRows() bool
}

type writingKey struct{}

// Writing makes a query see only the rows that the caller may write.
func Writing(ctx context.Context) context.Context {
	return context.WithValue(ctx, writingKey{}, true)
}

// EvalQuery narrows a query to the caller's rows, or denies it.
func (r Rule) EvalQuery(ctx context.Context, query ent.Query) error {
	if system.Is(ctx) {
		return privacy.Allow
	}
	target, ok := query.(narrowable)
	if !ok {
		return privacy.Denyf("access: %T cannot be narrowed", query)
	}
	if ctx.Value(writingKey{}) != nil {
		return r.narrow(ctx, r.Write, target, true)
	}
	return r.narrow(ctx, r.Read, target, false)
}

// EvalMutation checks a new row, narrows an update or delete to the caller's rows, or denies.
func (r Rule) EvalMutation(ctx context.Context, m ent.Mutation) error {
	if system.Is(ctx) {
		return privacy.Allow
	}
	target, ok := m.(mutation)
	switch {
	case !ok:
		return privacy.Denyf("access: %T cannot be narrowed", m)
	case target.WritesOtherRows():
		// ent would write those rows without asking their policy.
		return privacy.Denyf("access: write the rows at the far end of a to-many edge of %s themselves", m.Type())
	case m.Op().Is(ent.OpCreate):
		return r.admitNew(ctx, m, target)
	case m.Op().Is(ent.OpDelete|ent.OpDeleteOne) && !r.Delete:
		return r.narrow(ctx, Right{}, target, true)
	default:
		return r.narrow(ctx, r.Write, target, true)
	}
}

// resolve settles what can be known without a row. With no error and no audiences left,
// the caller's tenant is admitted to every row.
func (r Right) resolve(ctx context.Context) (v *viewer.Viewer, byRow []Audience, err error) {
	if r.has(public) {
		return nil, nil, nil
	}
	if v = viewer.From(ctx); v.IsCustomer() {
		if byRow = slices.DeleteFunc(slices.Clone(r.Audiences), func(a Audience) bool { return !a.takesCustomers() }); len(byRow) == 0 {
			return nil, nil, viewer.ErrStaffOnly()
		}
		return v, byRow, nil
	}
	if v, err = viewer.Require(ctx, r.Permissions...); err != nil && r.has(offered) {
		return nil, []Audience{OnOffer()}, nil
	} else if err != nil {
		return nil, nil, err
	}
	for _, a := range r.Audiences {
		switch {
		case a.Kind == operators && v.Operator:
			return v, nil, nil
		case a.Kind == party, a.Kind == person, a.Kind == granted, a.Kind == builtIn, a.Kind == offered, a.Kind == corporate && v.Corporate:
			byRow = append(byRow, a)
		}
	}
	if len(byRow) == 0 {
		return nil, nil, refusal()
	}
	return v, byRow, nil
}

func refusal() error {
	return fault.New(fault.Forbidden, "TENANT_NOT_ALLOWED", "your organisation may not do this")
}

func (r Rule) narrow(ctx context.Context, right Right, target narrowable, writing bool) error {
	v, byRow, err := right.resolve(ctx)
	if err != nil {
		return err
	}
	wide := relay.IsWide(ctx)
	if seek := relay.SeekOf(ctx); seek != nil && canSeek(byRow) && !r.Place.limits(v, right) && !right.isOnlyLocal(v) {
		wide, seek.Taken = false, true
		target.WhereP(firstRows(*seek, byRow, v))
	}
	if len(byRow) > 0 {
		target.WhereP(func(s *sql.Selector) {
			conditions, args := make([]string, len(byRow)), []any{}
			for i, a := range byRow {
				if conditions[i] = a.condition(s.C(a.Column), "?", writing, wide); a.Kind != offered {
					args = append(args, a.callerID(v))
				}
			}
			s.Where(anyHolds(conditions, args))
		})
	}
	if v == nil || v.IsCustomer() {
		return privacy.Allow
	}
	if r.Place.limits(v, right) {
		target.WhereP(r.Place.within(v, right, writing))
	}
	if right.isOnlyLocal(v) {
		target.WhereP(right.Local.within(v))
	}
	return privacy.Allow
}

func (r Rule) admitNew(ctx context.Context, m ent.Mutation, db querier) error {
	v, byRow, err := r.Write.resolve(ctx)
	switch {
	case err != nil:
		return err
	case r.Place.limits(v, r.Write) && ctx.Value(scopeCheckedKey{}) == nil:
		return viewer.OutOfScope(r.Write.Permissions[0])
	case len(byRow) == 0:
		return privacy.Allow
	}
	for _, a := range byRow {
		admitted, err := a.admits(ctx, db, a.callerID(v), columnOf(m, a.Column))
		if err != nil {
			return fmt.Errorf("check who may create a %s: %w", m.Type(), err)
		}
		if admitted {
			return privacy.Allow
		}
	}
	return refusal()
}

func columnOf(m ent.Mutation, column string) string {
	if withID, ok := m.(interface{ ID() (string, bool) }); ok && column == "id" {
		id, _ := withID.ID()
		return id
	}
	value, _ := m.Field(column)
	id, _ := value.(string)
	return id
}
