package payouts

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/settlementitem"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// Waiting holds for the items that are in no settlement and on no invoice yet.
var Waiting = settlementitem.And(settlementitem.SettlementIDIsNil(), settlementitem.FeeInvoiceIDIsNil())

func (s *Service) add(ctx context.Context, p *ent.Payment, viaPlatform bool, refundID *string, gross, fee int64) error {
	return s.db.SettlementItem.Create().SetCreatedAt(clock.Now(ctx)).SetSellerID(p.SellerID).SetPaymentID(p.ID).SetNillableRefundID(refundID).SetViaPlatform(viaPlatform).
		SetCurrency(p.Currency).SetGrossMinor(gross).SetFeeMinor(fee).SetNetMinor(gross - fee).Exec(ctx)
}

// NotePayment takes the platform's fee on an online payment. Like the next two, it needs a system context and the account's lock.
func (s *Service) NotePayment(ctx context.Context, p *ent.Payment, viaPlatform bool) error {
	terms, err := s.TermsOf(ctx, p.SellerID)
	if fee := p.Amount().Percent(terms.FeePercent).MinorUnits; err == nil && (viaPlatform || fee > 0) {
		return s.add(ctx, p, viaPlatform, nil, p.AmountMinor, fee)
	}
	return err
}

// NoteRefund takes back the refund's share of what the payment gave the seller and the platform.
func (s *Service) NoteRefund(ctx context.Context, p *ent.Payment, r *ent.Refund) error {
	items, err := s.db.SettlementItem.Query().Where(settlementitem.PaymentID(p.ID)).All(ctx)
	if err != nil || len(items) == 0 {
		return err
	}
	gross, fee := sums(items)
	return s.add(ctx, p, items[0].ViaPlatform, &r.ID, -r.AmountMinor, -money.Share(fee, r.AmountMinor, gross))
}

// UndoRefund is for one that has failed.
func (s *Service) UndoRefund(ctx context.Context, p *ent.Payment, r *ent.Refund) error {
	item, err := s.db.SettlementItem.Query().Where(settlementitem.PaymentID(p.ID), settlementitem.RefundID(r.ID)).Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	return s.add(ctx, p, item.ViaPlatform, &r.ID, -item.GrossMinor, -item.FeeMinor)
}

func sums(items []*ent.SettlementItem) (gross, fee int64) {
	for _, item := range items {
		gross, fee = gross+item.GrossMinor, fee+item.FeeMinor
	}
	return gross, fee
}

// Unsettled returns what the platform holds for a seller, or by default the caller's tenant, and has not paid yet. It is negative if the seller owes it.
func (s *Service) Unsettled(ctx context.Context, sellerID *string) (*money.Money, error) {
	v, err := viewer.Require(ctx, permission.BillingRead)
	if err != nil {
		return nil, err
	}
	total := &money.Money{Currency: Currency}
	return total, s.db.ScanRow(ctx, `SELECT coalesce(sum(i.net_minor), 0) FROM settlement_items i LEFT JOIN settlements s ON s.id = i.settlement_id
		WHERE i.seller_id = $1 AND i.via_platform AND s.status IS DISTINCT FROM 'PAID'`, []any{*cmp.Or(sellerID, &v.TenantID)}, &total.MinorUnits)
}
