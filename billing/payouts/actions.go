package payouts

import (
	"context"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/settlement"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// retryable holds for a transfer that can be tried again. A failed reversal has given up its items, as has a transfer that was replaced.
var retryable = settlement.And(settlement.StatusEQ(settlement.StatusFAILED), settlement.TriesLT(mostTries), settlement.HasItems())

func errNotRetryable(st *ent.Settlement) error {
	return fault.New(fault.Conflict, "TRANSFER_NOT_RETRYABLE", "only a transfer that is FAILED, and has not been replaced, can be tried again, up to {most} times", mostTries).
		With("status", st.Status)
}

// Actions returns the mutations that the caller can run on a settlement now.
func (s *Service) Actions(ctx context.Context, st *ent.Settlement) ([]string, error) {
	table := actions.Table[*ent.Settlement]{{Mutation: "retrySettlement", Check: actions.All(requireSellerOrOperator, s.requireRetryable)}}
	return table.Available(ctx, st)
}

func requireSellerOrOperator(ctx context.Context, st *ent.Settlement) error {
	v, err := viewer.Require(ctx, permission.PaymentsManage)
	if err != nil {
		return err
	}
	if st.SellerID != v.TenantID && !v.Operator {
		return fault.New(fault.Forbidden, "SETTLEMENT_NOT_YOURS", "only the settlement's seller or an operator can do this")
	}
	return nil
}

func (s *Service) requireRetryable(ctx context.Context, st *ent.Settlement) error {
	retryableIDs, err := relay.Shared(ctx, st, "retryable", func(ctx context.Context, all []*ent.Settlement) ([]string, error) {
		return s.db.Settlement.Query().Where(relay.AnyOf(settlement.FieldID, relay.Distinct(all, (*ent.Settlement).NodeID)), retryable).IDs(system.Context(ctx))
	})
	if err != nil {
		return err
	}
	if !slices.Contains(retryableIDs, st.ID) {
		return errNotRetryable(st)
	}
	return nil
}
