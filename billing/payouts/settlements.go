package payouts

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/settlement"
	"github.com/teleops/teleops/ent/settlementitem"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

const (
	// Razorpay moves no less than a rupee.
	leastMinorUnits = 100
	automaticTries  = 5
	// A reference has room for two digits.
	mostTries = 99
)

type runJob struct{}

func (runJob) Kind() string { return "run_settlement" }

func (s *Service) waiting() *ent.SettlementItemQuery {
	return s.db.SettlementItem.Query().Where(Waiting, settlementitem.ViaPlatform(true))
}

// Run settles what came in before today, tries yesterday's failures again, and asks after what is pending. It may run any number of times a day.
func (s *Service) Run(ctx context.Context) error {
	ctx = system.Context(ctx)
	today, midnight, err := s.platform.PlatformToday(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	sellerIDs, sellersErr := s.waiting().Where(settlementitem.CreatedAtLT(midnight)).Unique(true).Select(settlementitem.FieldSellerID).Strings(ctx)
	open, err := s.db.Settlement.Query().Where(settlement.Or(settlement.StatusEQ(settlement.StatusPENDING),
		settlement.And(settlement.StatusEQ(settlement.StatusFAILED), settlement.HasItems(), settlement.MadeOnLT(today), settlement.TriesLT(automaticTries)))).All(ctx)
	errs := []error{sellersErr, err}
	each := func(step func(context.Context) error) {
		if err := s.db.InTx(ctx, step); !fault.Is(err, fault.Conflict) { // That seller waits, and stops no other.
			errs = append(errs, err)
		}
	}
	for _, id := range sellerIDs {
		each(func(ctx context.Context) error {
			_, err := s.settle(ctx, id, midnight)
			return err
		})
	}
	for _, st := range open {
		each(func(ctx context.Context) error {
			if st.Status == settlement.StatusPENDING {
				return s.db.Enqueue(ctx, transferJob{st.ID, st.Tries})
			}
			_, err := s.retry(ctx, st)
			return err
		})
	}
	return errors.Join(errs...)
}

// payee locks a seller's settlements, and returns its linked account.
func (s *Service) payee(ctx context.Context, sellerID string) (string, error) {
	if err := s.lock(ctx, sellerID); err != nil {
		return "", err
	}
	terms, termsErr := s.TermsOf(ctx, sellerID)
	active, err := s.db.Tenant.Query().Where(tenant.ID(sellerID), tenant.StatusEQ(tenant.StatusACTIVE)).Exist(ctx)
	if err = cmp.Or(termsErr, err); err == nil && (!active || terms.LinkedAccount == nil) {
		err = fault.New(fault.Conflict, "SELLER_NOT_SETTLEABLE", "only a seller that is active and has a linked account is settled with")
	}
	return relay.Deref(terms.LinkedAccount), err
}

// itemsBefore returns those that wait from before a moment, and their payments' later refunds: money that has gone back is not paid out.
func (s *Service) itemsBefore(ctx context.Context, sellerID string, before time.Time) ([]*ent.SettlementItem, error) {
	items, err := s.waiting().Where(settlementitem.SellerID(sellerID)).Order(settlementitem.ByID()).All(ctx)
	early := map[string]bool{}
	for _, item := range items {
		early[item.PaymentID] = early[item.PaymentID] || item.CreatedAt.Before(before)
	}
	return slices.DeleteFunc(items, func(item *ent.SettlementItem) bool { return !early[item.PaymentID] }), err
}

// settle makes one transfer of a seller's items from before a moment. If refunds outweigh payments, it reverses earlier transfers.
func (s *Service) settle(ctx context.Context, sellerID string, before time.Time) (made []*ent.Settlement, err error) {
	account, err := s.payee(ctx, sellerID)
	if err != nil {
		return nil, err
	}
	items, err := s.itemsBefore(ctx, sellerID, before)
	if err != nil {
		return nil, err
	}
	gross, fee := sums(items)
	if gross-fee >= leastMinorUnits {
		st, err := s.create(ctx, s.db.Settlement.Create().SetLinkedAccount(account), items)
		return []*ent.Settlement{st}, err
	}
	owed := fee - gross
	for _, item := range items {
		if owed <= 0 || item.NetMinor > -leastMinorUnits || item.ReversalTried {
			continue
		}
		transfer, err := s.db.Settlement.Query().Where(settlement.StatusEQ(settlement.StatusPAID), settlement.HasItemsWith(settlementitem.PaymentID(item.PaymentID), settlementitem.RefundIDIsNil())).Only(ctx)
		if ent.IsNotFound(err) {
			continue
		} else if err != nil {
			return nil, err
		}
		st, err := s.create(ctx, s.db.Settlement.Create().SetLinkedAccount(transfer.LinkedAccount).SetReversesID(transfer.ID), []*ent.SettlementItem{item})
		if err := cmp.Or(err, item.Update().SetReversalTried(true).Exec(ctx)); err != nil {
			return nil, err
		}
		made, owed = append(made, st), owed+item.NetMinor
	}
	return made, nil
}

func (s *Service) create(ctx context.Context, create *ent.SettlementCreate, items []*ent.SettlementItem) (*ent.Settlement, error) {
	today, _, todayErr := s.platform.PlatformToday(ctx)
	g, err := s.PlatformGateway(ctx)
	if err := cmp.Or(todayErr, err); err != nil {
		return nil, err
	}
	gross, fee := sums(items)
	st, err := create.SetSellerID(items[0].SellerID).SetGatewayID(g.ID).SetStatus(settlement.StatusPENDING).SetMadeOn(today).
		SetCurrency(Currency).SetGrossMinor(gross).SetFeeMinor(fee).SetNetMinor(gross - fee).Save(ctx)
	if err != nil {
		return nil, err
	}
	return st, cmp.Or(s.db.Enqueue(ctx, transferJob{st.ID, st.Tries}),
		s.db.SettlementItem.Update().Where(relay.AnyOf(settlementitem.FieldID, relay.Distinct(items, (*ent.SettlementItem).NodeID))).SetSettlementID(st.ID).Exec(ctx))
}

// SettleSeller is for operators. It takes today's items too, and returns the settlements that it made.
func (s *Service) SettleSeller(ctx context.Context, sellerID string) ([]*ent.Settlement, error) {
	if _, err := viewer.Require(ctx, permission.PlatformManage); err != nil {
		return nil, err
	}
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) ([]*ent.Settlement, error) {
		return s.settle(ctx, sellerID, clock.Now(ctx).Add(time.Second))
	})
}

// RetrySettlement is for its seller and for operators.
func (s *Service) RetrySettlement(ctx context.Context, id string) (*ent.Settlement, error) {
	if _, err := viewer.Require(ctx, permission.PaymentsManage); err != nil {
		return nil, err
	}
	st, err := s.db.Settlement.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	if err := requireSellerOrOperator(ctx, st); err != nil {
		return nil, err
	}
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (*ent.Settlement, error) { return s.retry(ctx, st) })
}

// retry goes to the seller's present linked account. Only a definite failure is tried anew, so nothing is paid twice.
func (s *Service) retry(ctx context.Context, st *ent.Settlement) (*ent.Settlement, error) {
	account, payeeErr := s.payee(ctx, st.SellerID)
	today, _, err := s.platform.PlatformToday(ctx)
	if err := cmp.Or(payeeErr, err); err != nil {
		return nil, err
	}
	items, err := s.db.Settlement.Query().Where(settlement.ID(st.ID), settlement.Tries(st.Tries), retryable).QueryItems().All(ctx)
	if err != nil {
		return nil, err
	}
	if len(items) == 0 {
		return nil, errNotRetryable(st)
	}
	refunded, err := s.waiting().Where(relay.AnyOf(settlementitem.FieldPaymentID, relay.Distinct(items, func(item *ent.SettlementItem) string { return item.PaymentID }))).Exist(ctx)
	if err != nil {
		return nil, err
	}
	if refunded {
		return s.replace(ctx, st, items)
	}
	again, err := st.Update().SetStatus(settlement.StatusPENDING).AddTries(1).SetMadeOn(today).SetLinkedAccount(account).ClearReference().Save(ctx)
	return again, cmp.Or(err, s.db.Enqueue(ctx, transferJob{st.ID, st.Tries + 1}))
}

// replace settles a failed transfer's items afresh. It returns the new transfer, or the old one if the refunds leave nothing to pay.
func (s *Service) replace(ctx context.Context, st *ent.Settlement, items []*ent.SettlementItem) (*ent.Settlement, error) {
	replaced, err := st.Update().SetFailure("A payment in it has been refunded since, so its items are settled afresh.").Save(ctx)
	if err := cmp.Or(err, s.db.SettlementItem.Update().Where(settlementitem.SettlementID(st.ID)).ClearSettlementID().Exec(ctx)); err != nil {
		return nil, err
	}
	last := slices.MaxFunc(items, func(a, b *ent.SettlementItem) int { return a.CreatedAt.Compare(b.CreatedAt) })
	made, err := s.settle(ctx, st.SellerID, last.CreatedAt.Add(time.Microsecond))
	return cmp.Or(append(made, replaced)...), err
}
