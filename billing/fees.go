package billing

import (
	"cmp"
	"context"
	"time"

	"cloud.google.com/go/civil"
	"github.com/riverqueue/river"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/payouts"
	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/ent/settlementitem"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store"
)

// PlatformToday implements payouts.Platform.
func (s *Service) PlatformToday(ctx context.Context) (today civil.Date, midnight time.Time, err error) {
	id, err := s.platformID(ctx)
	if err != nil {
		return today, midnight, err
	}
	settings, settingsErr := s.settingsOf(ctx, id)
	zone, err := loadZone(*settings.TimeZone)
	if err := cmp.Or(settingsErr, err); err != nil {
		return today, midnight, err
	}
	today = civil.DateOf(clock.Now(ctx).In(zone))
	return today, calendar.Midnight(today, zone), nil
}

// takeFee leaves alone the platform's own sales, and tenants' own gateways where the operator bills nobody.
func (d *desk) takeFee(ctx context.Context, p *ent.Payment, viaPlatform bool) error {
	platformID, idErr := d.platformID(ctx)
	sells, err := d.db.Plan.Query().Where(plan.Platform(true)).Exist(ctx)
	if err := cmp.Or(idErr, err); err != nil || d.account.Sandbox || p.SellerID == platformID || !sells && !viaPlatform {
		return err
	}
	if err := d.Payouts.NotePayment(ctx, p, viaPlatform); err != nil || viaPlatform {
		return err
	}
	return d.db.Enqueue(ctx, feeJob{p.SellerID})
}

// feeJob sees to it that a seller has a next invoice from the platform. It is a job, since that account is of another family.
type feeJob struct {
	SellerID string `json:"sellerID"`
}

func (feeJob) Kind() string { return "plan_fee_invoice" }

func (feeJob) InsertOpts() river.InsertOpts { return store.Unrepeated(river.QueueDefault) }

func (s *Service) planFeeInvoice(ctx context.Context, job feeJob) error {
	return s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		platformID, err := s.platformID(ctx)
		if err != nil {
			return err
		}
		account, err := s.accountWith(ctx, platformID, job.SellerID, nil)
		if err != nil || account.BillsOn != nil {
			return err
		}
		return s.work(ctx, account, func(context.Context, *desk) error { return nil })
	})
}

func (d *desk) unbilledFees() *ent.SettlementItemQuery {
	return d.db.SettlementItem.Query().Where(payouts.Waiting, settlementitem.ViaPlatform(false), settlementitem.SellerID(*d.account.PayerID))
}

func (d *desk) owesFees(ctx context.Context) (bool, error) {
	if !d.account.Platform {
		return false, nil
	}
	return d.unbilledFees().Exist(ctx)
}

// collectFees adds a line for each currency. Fees that refunds outweigh, or that have no exchange rate, wait for a later invoice.
func (d *desk) collectFees(ctx context.Context, b *bill) error {
	if !d.account.Platform {
		return nil
	}
	items, err := d.unbilledFees().Order(settlementitem.ByID()).All(ctx)
	for _, currency := range relay.Distinct(items, func(item *ent.SettlementItem) string { return item.Currency }) {
		gross, fee, itemIDs := money.Money{Currency: currency}, money.Money{Currency: currency}, []string{}
		for _, item := range items {
			if item.Currency == currency {
				gross.MinorUnits, fee.MinorUnits, itemIDs = gross.MinorUnits+item.GrossMinor, fee.MinorUnits+item.FeeMinor, append(itemIDs, item.ID)
			}
		}
		if _, err := b.payer.rateFrom(ctx, currency); fee.MinorUnits <= 0 || fault.Is(err, fault.Conflict) {
			continue
		}
		rate, rateErr := b.rateFrom(ctx, currency)
		part := pricing.Part{Description: "Fee on " + gross.Display() + " of online payments", Quantity: decimal.NewFromInt(1), Gross: fee.Amount()}
		if d != b.payer {
			part.Description = *d.account.Details.Name + " · " + part.Description
		}
		line, err := part.Line(rate, b.payer.account.Currency)
		if err := cmp.Or(rateErr, err); err != nil {
			return err
		}
		if line.CircleAccountID = d.idUnless(b.payer); line.Amount.MinorUnits > 0 {
			b.lines, b.feeItemIDs, b.dueDays = append(b.lines, line), append(b.feeItemIDs, itemIDs...), max(b.dueDays, pricing.DefaultDueDays)
		}
	}
	return err
}
