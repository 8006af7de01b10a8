package sample

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/isp"
	"github.com/teleops/teleops/schema/stored"
)

const pastDays, daysBetweenRuns = 180, 15

// past is a seller's last half year, in which payers come one after another. It is told in order, since invoices are numbered by their dates.
type past struct {
	seller   actor
	payers   int
	join     func(then actor, i int) (accountID string)
	accounts []string
	daysAgo  int
}

func (a actor) newPast(payers int, join func(then actor, i int) string) *past {
	return &past{seller: a, payers: payers, join: join, daysAgo: pastDays}
}

// until tells it up to some days ago. Every seventh payer stopped paying two months ago, and every fourth has yet to pay this month.
func (p *past) until(daysAgo int) {
	for ; p.daysAgo >= daysAgo && p.payers > 0; p.daysAgo -= daysBetweenRuns {
		then := p.seller.at(time.Now().AddDate(0, 0, -p.daysAgo))
		ctx, bills, db := then.ctx, then.billing(), then.services.DB
		for _, id := range must(db.BillingAccount.Query().Where(billingaccount.IDIn(p.accounts...), billingaccount.DueAtLTE(clock.Now(ctx))).IDs(ctx)) {
			must(bills.RunBilling(ctx, billing.AccountInput{AccountID: id}))
		}
		for len(p.accounts) < p.payers && len(p.accounts)*pastDays <= (pastDays-p.daysAgo)*p.payers {
			p.accounts = append(p.accounts, p.join(then, len(p.accounts)))
		}
		for _, inv := range must(db.Invoice.Query().Where(invoice.AccountIDIn(p.accounts...), invoice.StatusEQ(invoice.StatusISSUED)).All(ctx)) {
			if i := slices.Index(p.accounts, inv.AccountID); (i%7 != 2 || p.daysAgo > 60) && (i%4 != 1 || p.daysAgo > 15) {
				must(bills.RecordPayment(ctx, billing.RecordPaymentInput{InvoiceID: inv.ID, Receipt: billing.Receipt{
					Keyed: keyed(), Amount: &money.Input{Amount: inv.Due().Amount(), Currency: inv.Currency}, Method: []stored.PaymentMethod{"BANK_TRANSFER", "MOBILE_WALLET", "CASH"}[i%3],
				}}))
			}
		}
	}
}

// newCrowd is an ISP's other subscribers, of whom the small sample has none.
func (a actor) newCrowd(branches []*ent.PointOfSale, plans map[string]*ent.Plan) *past {
	kinds := strings.Fields("Bakery Flat Studio Dairy Villa School Pharmacy")
	return a.newPast(map[Size]int{WithHistory: 30}[a.size], func(then actor, i int) string {
		name, plan := fmt.Sprintf("Sample %s %d", kinds[i%len(kinds)], 11+i), []string{"home", "starter", "home", "home", "starter", "office", "home"}[i%7]
		return then.connect(name, fmt.Sprint("line", 11+i), branches[i%len(branches)], &isp.ConnectionInput{Type: subscriber.ConnectionTypePPPOE}, plans[plan], 0).AccountID
	})
}
