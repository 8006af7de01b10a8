package payouts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/riverqueue/river"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/merchants"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/settlement"
	"github.com/teleops/teleops/ent/settlementitem"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store"
)

// transferJob has the try, so that a retry is queued even while the job of the last one runs.
type transferJob struct {
	SettlementID string `json:"settlementID"`
	Try          int    `json:"try"`
}

func (transferJob) Kind() string { return "transfer_settlement" }

func (transferJob) InsertOpts() river.InsertOpts { return store.Unrepeated(store.OutboundJobs) }

func referenceOf(st *ent.Settlement) string { return fmt.Sprint(st.ID, "_", st.Tries) }

// Transfer has the gateway move a pending settlement's money, or asks what became of that.
func (s *Service) Transfer(ctx context.Context, id string) error {
	ctx = system.Context(ctx)
	st, err := s.db.Settlement.Query().Where(settlement.ID(id), settlement.StatusEQ(settlement.StatusPENDING)).WithReverses().Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	client, err := s.merchants.Open(ctx, st.GatewayID)
	route, ok := client.(gateways.Transferrer)
	if !ok {
		return cmp.Or(err, errors.New("the platform's gateway makes no transfers"))
	}
	move, request := route.Transfer, gateways.TransferRequest{Reference: referenceOf(st), ID: relay.Deref(st.Reference), Account: st.LinkedAccount, Amount: st.Net()}
	if transfer := st.Edges.Reverses; transfer != nil {
		move, request.ID, request.Amount.MinorUnits = route.Reverse, relay.Deref(transfer.Reference), -st.NetMinor
	}
	movement, err := move(ctx, request)
	if reason := merchants.Refusal(err); reason != "" {
		movement, err = gateways.Movement{State: gateways.Failed, Failure: reason}, nil
	}
	if err != nil {
		return err
	}
	movement.Reference = request.Reference
	return s.Hear(ctx, st.GatewayID, movement)
}

// Hear takes a gateway's word on a transfer, in any order and any number of times. A failure is final for its try. It needs a system context.
func (s *Service) Hear(ctx context.Context, gatewayID string, m gateways.Movement) error {
	query := s.db.Settlement.Query().Where(settlement.ID(m.Reference[:max(strings.LastIndex(m.Reference, "_"), 0)]), settlement.GatewayID(gatewayID))
	seen, err := query.Clone().Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	return s.db.InTx(ctx, func(ctx context.Context) error {
		if err := s.lock(ctx, seen.SellerID); err != nil {
			return err
		}
		st, err := query.Only(ctx)
		if err != nil || referenceOf(st) != m.Reference || st.Status == settlement.StatusFAILED {
			return err
		}
		update := st.Update()
		if m.ID != "" {
			update.SetReference(m.ID)
		}
		switch {
		case m.State == gateways.Failed:
			return cmp.Or(update.SetStatus(settlement.StatusFAILED).SetFailure(merchants.Reason(m.Failure)).ClearPaidAt().Exec(ctx), s.afterFailure(ctx, st, merchants.Reason(m.Failure)))
		case m.State == gateways.Done && st.Status == settlement.StatusPENDING:
			return cmp.Or(update.SetStatus(settlement.StatusPAID).SetPaidAt(clock.Now(ctx)).ClearFailure().Exec(ctx), s.tellOfPayment(ctx, st))
		}
		return update.Exec(ctx)
	})
}

func (s *Service) tellOfPayment(ctx context.Context, st *ent.Settlement) error {
	if st.ReversesID != nil {
		amount := money.Money{MinorUnits: -st.NetMinor, Currency: st.Currency}
		return s.platform.TellOfSettlement(ctx, st.SellerID, amount.Display()+" was taken back from a settlement", "It is your part of a payment that was refunded.", amount)
	}
	return s.platform.TellOfSettlement(ctx, st.SellerID, st.Net().Display()+" was settled to you",
		fmt.Sprintf("Your payers paid %s, after refunds. The platform's fee is %s.", st.Gross().Display(), st.Fee().Display()), st.Net())
}

func (s *Service) afterFailure(ctx context.Context, st *ent.Settlement, reason string) error {
	if st.ReversesID != nil {
		return s.db.SettlementItem.Update().Where(settlementitem.SettlementID(st.ID)).ClearSettlementID().Exec(ctx)
	}
	subject, text := "A settlement of "+st.Net().Display()+" failed", "The reason: "+reason+"\n"
	if st.Tries < automaticTries {
		return s.platform.TellOfSettlement(ctx, st.SellerID, subject, text+"It is tried again tomorrow.", st.Net())
	}
	g, err := st.QueryGateway().Only(ctx)
	if err != nil {
		return err
	}
	text += "It is " + st.ID + ", and waits for somebody to have it tried again."
	return cmp.Or(s.platform.TellOfSettlement(ctx, st.SellerID, subject, text, st.Net()), s.platform.TellOfSettlement(ctx, g.SellerID, subject, text, st.Net()))
}
