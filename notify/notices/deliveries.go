package notices

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/riverqueue/river"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/noticedelivery"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify/msg91"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const mostReasonLength = 500

// The codes of why a delivery was skipped, or last failed. They are stored, so they keep their spelling.
const (
	TooFewCredits  = "NOTICE_TOO_FEW_CREDITS"
	sampleData     = "NOTICE_SAMPLE_DATA"
	badNumber      = "NOTICE_BAD_NUMBER"
	nothingDue     = "NOTICE_NOTHING_DUE"
	noTemplate     = "NOTICE_NO_TEMPLATE"
	unconfirmed    = "NOTICE_UNCONFIRMED"
	notTaken       = "NOTICE_NOT_TAKEN"
	platformFailed = "NOTICE_PLATFORM_FAILED"
)

type deliverJob struct {
	DeliveryID string `json:"deliveryID"`
}

func (deliverJob) Kind() string { return "deliver_notice" }

func (deliverJob) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: store.MailJobs} }

// deliver fails, and so ends up in front of an operator, unless the fault is the sender's own to mend.
func (s *Service) deliver(ctx context.Context, job deliverJob) error {
	ctx = system.Context(ctx)
	// A failed one is here because an operator had its job tried again.
	d, err := s.db.NoticeDelivery.Query().Where(noticedelivery.ID(job.DeliveryID), noticedelivery.StatusIn(noticedelivery.StatusQUEUED, noticedelivery.StatusFAILED)).Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	settings, settingsErr := s.settingsOf(ctx, d.TenantID)
	stale, err := s.Books.IsStale(ctx, d)
	switch err = cmp.Or(settingsErr, err); {
	case err != nil:
		return err
	case stale:
		return s.finish(ctx, d, noticedelivery.StatusSKIPPED, nothingDue, "Nothing is due any more.")
	case d.Channel == stored.ByMail:
		return s.attempt(ctx, d, true, func() (string, error) { return "", s.post(ctx, settings, d) })
	}
	way, routeErr := s.routeOf(ctx, d.TenantID, d.Kind)
	zone, err := time.LoadLocation(d.Values[timeZoneValue])
	if err := cmp.Or(routeErr, err); err != nil {
		return err
	}
	if !way.serves(d.Channel) {
		return s.finish(ctx, d, noticedelivery.StatusSKIPPED, noTemplate, "There is no MSG91 account with a template for it.")
	}
	if now := clock.Now(ctx).In(zone); quietEnd(settings, now).After(now) {
		return s.db.InTx(ctx, func(ctx context.Context) error {
			end := quietEnd(settings, now)
			return cmp.Or(d.Update().SetDueAt(end).Exec(ctx), s.db.EnqueueAt(ctx, job, time.Now().Add(end.Sub(now))))
		})
	}
	return s.attempt(ctx, d, way.account.TenantID != d.TenantID, func() (string, error) { return s.text(ctx, way, d) })
}

func (s *Service) post(ctx context.Context, settings *stored.NoticeSettings, d *ent.NoticeDelivery) error {
	m, err := s.letter(settings, d)
	if err == nil && d.Kind == stored.InvoiceNotice {
		m.Attachment, err = s.PDF(ctx, *d.InvoiceID)
	}
	if err != nil {
		return err
	}
	return s.mail.Deliver(ctx, d.ID, m)
}

// attempt takes the credits before it sends, so that a tenant never sends more than it has.
func (s *Service) attempt(ctx context.Context, d *ent.NoticeDelivery, byPlatform bool, send func() (reference string, err error)) error {
	if err := s.db.InTx(ctx, func(ctx context.Context) error { return s.begin(ctx, d, byPlatform) }); fault.Is(err, fault.InsufficientFunds) {
		return s.db.InTx(ctx, func(ctx context.Context) error {
			return cmp.Or(s.finish(ctx, d, noticedelivery.StatusSKIPPED, TooFewCredits, "There are too few credits: "+err.Error()), s.Books.NoteUnaffordable(ctx, d))
		})
	} else if err != nil {
		return ent.MaskNotFound(err)
	}
	reference, err := send()
	ctx = context.WithoutCancel(ctx)
	_, refused := errors.AsType[*msg91.RefusedError](err)
	switch {
	case err == nil:
		update := d.Update().SetStatus(noticedelivery.StatusSENT).SetSentAt(clock.Now(ctx)).ClearReason().ClearReasonCode()
		if reference != "" {
			update.SetReference(reference)
		}
		return s.db.InTx(ctx, update.Exec)
	case errors.Is(err, msg91.ErrUnconfirmed):
		return s.finish(ctx, d, noticedelivery.StatusUNCONFIRMED, unconfirmed, err.Error())
	case refused && !byPlatform:
		return s.finish(ctx, d, noticedelivery.StatusFAILED, notTaken, err.Error())
	}
	status, code, reason := noticedelivery.StatusQUEUED, notTaken, err.Error()
	if d.Tries >= store.JobAttempts {
		status = noticedelivery.StatusFAILED
	}
	if byPlatform { // The error may name the operator's servers.
		code, reason = platformFailed, "The platform could not send it. Its operator can see why."
	}
	return errors.Join(err, s.finish(ctx, d, status, code, reason))
}

// begin finds nothing if another worker has begun the same try.
func (s *Service) begin(ctx context.Context, d *ent.NoticeDelivery, byPlatform bool) error {
	update := d.Update().Where(noticedelivery.Tries(d.Tries)).AddTries(1)
	if d.Channel != stored.ByMail { // After a crash, a text is not sent twice.
		update.SetStatus(noticedelivery.StatusUNCONFIRMED)
	}
	if byPlatform && !d.Free && d.Credits == 0 {
		credits, err := s.Books.ChargeNotice(ctx, d)
		if err != nil {
			return err
		}
		update.SetCredits(credits)
	}
	begun, err := update.Save(ctx)
	if err == nil {
		*d = *begun
	}
	return err
}

// finish gives back the credits of one that has not gone, and will not.
func (s *Service) finish(ctx context.Context, d *ent.NoticeDelivery, status noticedelivery.Status, code, reason string) error {
	return s.db.InTx(ctx, func(ctx context.Context) (err error) {
		update := d.Update().SetStatus(status).SetReasonCode(code).SetReason(validate.AsLine(reason, mostReasonLength))
		if d.Credits > 0 && (status == noticedelivery.StatusFAILED || status == noticedelivery.StatusSKIPPED) {
			update.SetCredits(0)
			err = s.Books.UnchargeNotice(ctx, d)
		}
		return cmp.Or(err, update.Exec(ctx))
	})
}

// RetryNoticeDelivery queues again one that was skipped, failed or is unconfirmed.
func (s *Service) RetryNoticeDelivery(ctx context.Context, id string) (*ent.NoticeDelivery, error) {
	if _, err := viewer.Require(ctx, permission.BillingManage); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.NoticeDelivery, error) {
		d, err := s.db.NoticeDelivery.Get(ctx, id)
		if err != nil {
			return nil, err
		}
		if err := deliveryActions.Require(ctx, "retryNoticeDelivery", d); err != nil {
			return nil, err
		}
		queued, err := d.Update().Where(noticedelivery.StatusNotIn(noticedelivery.StatusQUEUED, noticedelivery.StatusSENT)).
			SetStatus(noticedelivery.StatusQUEUED).SetTries(0).SetDueAt(clock.Now(ctx)).Save(system.Context(ctx))
		if ent.IsNotFound(err) {
			return nil, errDelivered(d) // A worker has just taken it.
		}
		return queued, cmp.Or(err, s.db.Enqueue(ctx, deliverJob{id}))
	})
}
