package resolvers

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
)

func (r *Resolver) nodes(ctx context.Context, ids []string) ([]ent.Noder, error) {
	if len(ids) > relay.MaxPageSize {
		return nil, fault.OverLimit("pageSize", relay.MaxPageSize, "TOO_MANY_IDS", "ids may list at most {maximum}", relay.MaxPageSize)
	}
	return r.DB.Noders(ctx, ids)
}

func (r *Resolver) node(ctx context.Context, id string) (ent.Noder, error) {
	rows, err := r.DB.Noders(ctx, []string{id})
	if err != nil {
		return nil, err
	}
	return rows[0], nil
}
