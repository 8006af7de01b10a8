package billing

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/lib/pq"
	"github.com/riverqueue/river"

	"github.com/teleops/teleops/ent/gatewaypayment"
	"github.com/teleops/teleops/ent/refund"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store"
)

const (
	reconcileInterval = 5 * time.Minute
	// A bank can still authorise a payment this long after its checkout has run out.
	lateMoney = 3 * 24 * time.Hour
	// A bank debit can take two weeks.
	mostClearingTime     = 14 * 24 * time.Hour
	mostLookingTime      = mostClearingTime + 24*time.Hour
	mostTimeBetweenLooks = 12 * time.Hour
	looksPerRun          = 2000
	gatewayEventLife     = 90 * 24 * time.Hour
)

type reconcileJob struct{}

func (reconcileJob) Kind() string { return "reconcile_payments" }

type lookJob struct {
	CheckoutID string `json:"checkoutID"`
}

func (lookJob) Kind() string { return "look_at_checkout" }

func (lookJob) InsertOpts() river.InsertOpts { return store.Unrepeated(store.OutboundJobs) }

func (s *Service) handleGatewayJobs() {
	store.Handle(s.db, func(ctx context.Context, job eventJob) error { return s.ProcessGatewayEvent(ctx, job.EventID) })
	store.Handle(s.db, func(ctx context.Context, job lookJob) error { return s.lookAt(system.Context(ctx), job.CheckoutID) })
	store.Handle(s.db, func(ctx context.Context, job refundJob) error { return s.RefundAtGateway(ctx, job.RefundID) })
	store.Handle(s.db, s.returnHeld)
	store.Handle(s.db, s.planFeeInvoice)
	store.Handle(s.db, func(ctx context.Context, _ reconcileJob) error { return s.Reconcile(ctx) })
	s.db.Every(reconcileInterval, reconcileJob{})
}

// The wait before the next look is half of a checkout's age. One that is being worked on is left for the next run.
const takeLooks = `WITH taken AS (
	UPDATE checkouts SET look_at = CASE WHEN created_at > now() - $1::interval THEN now() + least(greatest((now() - created_at) / 2, $2::interval), $3::interval) END
	WHERE id IN (SELECT id FROM checkouts WHERE look_at <= now() ORDER BY look_at LIMIT $4 FOR NO KEY UPDATE SKIP LOCKED) RETURNING id)
SELECT array_agg(id) FROM taken`

// Reconcile has the gateways asked about all that a webhook should have told of by now: checkouts, refunds and returns.
func (s *Service) Reconcile(ctx context.Context) error {
	interval := func(d time.Duration) string { return fmt.Sprintf("%.0f seconds", d.Seconds()) }
	return s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		var checkoutIDs pq.StringArray
		quiet := time.Now().Add(-time.Hour)
		checkoutsErr := s.db.ScanRow(ctx, takeLooks, []any{interval(mostLookingTime), interval(reconcileInterval), interval(mostTimeBetweenLooks), looksPerRun}, &checkoutIDs)
		refundIDs, refundsErr := s.db.Refund.Query().Where(relay.Holds("status::text = 'PENDING'"), refund.UpdatedAtLT(quiet)).Limit(looksPerRun).IDs(ctx)
		returning, returningErr := s.db.GatewayPayment.Query().Where(gatewaypayment.StatusEQ(gatewaypayment.StatusRETURNING), gatewaypayment.UpdatedAtLT(quiet)).Limit(looksPerRun).All(ctx)
		_, err := s.db.ExecContext(ctx, "DELETE FROM gateway_events WHERE created_at < $1", time.Now().Add(-gatewayEventLife))
		err = cmp.Or(checkoutsErr, refundsErr, returningErr, err)
		for _, id := range checkoutIDs {
			err = cmp.Or(err, s.db.Enqueue(ctx, lookJob{id}))
		}
		for _, id := range refundIDs {
			err = cmp.Or(err, s.db.Enqueue(ctx, refundJob{id}))
		}
		for _, taken := range returning {
			err = cmp.Or(err, s.db.Enqueue(ctx, returnJob{taken.ID, taken.Returns}))
		}
		return err
	})
}
