package isp

import (
	"context"
	"time"

	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/lock"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/networksession"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/isp/radius"
)

const (
	// What is not heard of for three reports, and a little more, is taken to be over.
	staleAfter = 3*interimSeconds*time.Second + 5*time.Minute
	// Acct-Delay-Time has whole seconds, and leaves out the time on the way.
	timingSlack = 3 * time.Second
	// A report is matched against this many earlier uses of its id.
	usesLookedAt = 5
)

// TakeReport stores a router's report. Its counters are cumulative, so only what is above the highest so far is new.
// A report about nobody known is dropped, since the router would otherwise send it for ever.
func (s *Service) TakeReport(ctx context.Context, routerAddress string, report radius.Report) error {
	ctx, r, err := s.routerAt(ctx, routerAddress)
	if err != nil || report.Kind == radius.Other {
		return err
	}
	at := clock.Now(ctx).Add(-report.Delay)
	return s.db.InTx(store.Restartable(ctx), func(ctx context.Context) error {
		if report.Kind == radius.Restart {
			return s.closeAllOf(ctx, r, at)
		}
		if err := s.db.AdvisoryLock(ctx, lock.Accounting.Of(r.ID+report.ID)); err != nil {
			return err
		}
		uses, err := r.QueryNetworkSessions().Where(networksession.AccountingID(report.ID), networksession.Username(report.Username)).
			Order(ent.Desc(networksession.FieldID)).Limit(usesLookedAt).WithSubscriber().All(ctx)
		if err != nil {
			return err
		}
		var who *ent.Subscriber
		online := continued(uses, report, at)
		if online != nil {
			who = online.Edges.Subscriber
		} else if who, err = s.known(ctx, r, report.Username); err != nil {
			return ent.MaskNotFound(err)
		}
		v, err := s.attend(ctx, who.AccountID)
		if err == nil && online == nil {
			online, err = v.beginOnline(ctx, r, report, at)
		}
		if err != nil {
			return err
		}
		return v.hear(ctx, online, report, at)
	})
}

// continued returns which use of an id, of those given newest first, a report belongs to. It returns nil if the router has begun another,
// as one does that numbers from the start after a reboot.
func continued(uses []*ent.NetworkSession, report radius.Report, at time.Time) *ent.NetworkSession {
	for i, use := range uses {
		isRepeat := report.Kind != radius.Start && report.Seconds == use.Seconds && report.Upload == use.UploadBytes && report.Download == use.DownloadBytes
		if isRepeat || i > 0 && !at.Add(timingSlack).Before(use.FirstHeardAt) && at.Add(timingSlack).Before(uses[i-1].FirstHeardAt) {
			return use
		}
	}
	if len(uses) == 0 {
		return nil
	}
	last := uses[0]
	isLower := report.Seconds < last.Seconds || report.Upload < last.UploadBytes || report.Download < last.DownloadBytes
	isHigher := report.Seconds > last.Seconds || report.Upload > last.UploadBytes || report.Download > last.DownloadBytes
	// An update that is below in everything may just be late. If it is of a new use, a later one will show that, with all that this has.
	mayBeLate := report.Kind == radius.Interim && !isHigher
	beganSince := !mayBeLate && (report.Kind == radius.Start || report.Seconds > 0) && at.Add(-time.Duration(report.Seconds)*time.Second).After(last.HeardAt)
	switch {
	case last.EndedAt == nil && last.Seconds+last.UploadBytes+last.DownloadBytes == 0:
	case beganSince, last.Status == networksession.StatusRESTARTED && isLower && at.After(*last.EndedAt):
		return nil
	}
	return last
}

func (v *visit) beginOnline(ctx context.Context, r *ent.Router, report radius.Report, at time.Time) (*ent.NetworkSession, error) {
	err := v.db.NetworkSession.Update().Where(networksession.RouterID(r.ID), networksession.AccountingID(report.ID), networksession.SubscriberID(v.who.ID),
		networksession.EndedAtIsNil()).SetStatus(networksession.StatusRESTARTED).SetEndedAt(at).Exec(ctx)
	if err == nil && report.Kind == radius.Start && report.CallingStation != nil { // One login serves one device: the latest.
		err = v.dropOnline(ctx, networksession.CallingStationNEQ(*report.CallingStation), networksession.StartedAtLT(at))
	}
	if err != nil {
		return nil, err
	}
	return v.db.NetworkSession.Create().SetTenantID(r.TenantID).SetSubscriberID(v.who.ID).SetRouterID(r.ID).SetAccountingID(report.ID).SetUsername(report.Username).
		SetStartedAt(at.Add(-time.Duration(report.Seconds) * time.Second)).SetFirstHeardAt(at).SetHeardAt(at).SetStatus(networksession.StatusOPEN).Save(ctx)
}

// stillHas takes the rate limit that a connection was granted, or "" if its router does not say.
func (v *visit) stillHas(granted string) bool {
	return v.who.DownloadKbps != nil && (granted == "" || granted == radius.RateLimit(*v.who.UploadKbps, *v.who.DownloadKbps))
}

func (v *visit) hear(ctx context.Context, online *ent.NetworkSession, report radius.Report, at time.Time) error {
	upload, download := max(report.Upload-online.UploadBytes, 0), max(report.Download-online.DownloadBytes, 0)
	isNews := upload+download > 0 || report.Seconds > online.Seconds
	update := online.Update().AddUploadBytes(upload).AddDownloadBytes(download).SetSeconds(max(report.Seconds, online.Seconds)).
		SetNillableAddress(report.Address).SetNillableCallingStation(report.CallingStation)
	if at.After(online.HeardAt) && (isNews || online.EndedAt == nil && report.Seconds == online.Seconds) {
		update.SetHeardAt(at)
	}
	switch {
	case online.Status == networksession.StatusSTOPPED:
	case report.Kind == radius.Stop && online.Status != networksession.StatusDISCONNECTED:
		update.SetStatus(networksession.StatusSTOPPED).SetEndedAt(at)
	case report.Kind == radius.Interim && isNews && online.EndedAt != nil && at.After(*online.EndedAt):
		update.SetStatus(networksession.StatusOPEN).ClearEndedAt()
	}
	if report.Kind != radius.Stop && !v.stillHas(report.Granted) { // Their access changed after it was granted, and before this was known of.
		update.SetUnwanted(true)
	}
	online, err := update.Save(ctx)
	if err == nil && online.Unwanted && online.EndedAt == nil {
		err = v.db.Enqueue(ctx, disconnectJob{online.ID})
	}
	if err != nil || upload+download == 0 {
		return err
	}
	return v.addUsage(ctx, civil.DateOf(v.Now().Add(-report.Delay)), upload, download)
}

// closeAllOf ends what a router had open at a moment.
func (s *Service) closeAllOf(ctx context.Context, r *ent.Router, at time.Time) error {
	return s.db.NetworkSession.Update().Where(networksession.RouterID(r.ID), networksession.EndedAtIsNil(), networksession.HeardAtLTE(at)).
		SetStatus(networksession.StatusRESTARTED).SetEndedAt(at).Exec(ctx)
}

func (s *Service) closeStale(ctx context.Context) error {
	_, err := s.db.ExecContext(ctx, `UPDATE network_sessions SET status = 'STALE', ended_at = heard_at, updated_at = now()
		WHERE id IN (SELECT id FROM network_sessions WHERE ended_at IS NULL AND heard_at < $1 FOR NO KEY UPDATE SKIP LOCKED)`, clock.Now(ctx).Add(-staleAfter))
	return err
}
