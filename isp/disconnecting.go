package isp

import (
	"cmp"
	"context"
	"errors"
	"net"
	"strconv"
	"time"

	"github.com/riverqueue/river"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/networksession"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/isp/radius"
	"github.com/teleops/teleops/store"
)

type disconnectJob struct {
	ID string `json:"id"`
}

func (disconnectJob) Kind() string { return "disconnect_subscriber" }

func (disconnectJob) InsertOpts() river.InsertOpts { return store.Unrepeated(store.OutboundJobs) }

// dropOnline has the routers end the subscriber's connections. One that only seems to have ended is dropped if it is heard of again.
func (v *visit) dropOnline(ctx context.Context, which ...predicate.NetworkSession) error {
	found, err := v.who.QueryNetworkSessions().Where(which...).
		Where(networksession.StatusIn(networksession.StatusOPEN, networksession.StatusSTALE), networksession.Unwanted(false)).All(ctx)
	for _, online := range found {
		if err = cmp.Or(err, online.Update().SetUnwanted(true).Exec(ctx)); err == nil && online.HeardAt.After(clock.Now(ctx).Add(-silentAtMost)) {
			err = v.db.Enqueue(ctx, disconnectJob{online.ID})
		}
	}
	return err
}

// A router that sends no interim reports may still have what was closed as stale, though not for longer than this.
const silentAtMost = 31 * 24 * time.Hour

// disconnect notes a failure and does not repeat: the router's next report does. A router that is down is no matter for an operator.
func (s *Service) disconnect(ctx context.Context, job disconnectJob) error {
	ctx = system.Context(ctx)
	mayBeOpen := networksession.And(networksession.ID(job.ID), networksession.StatusIn(networksession.StatusOPEN, networksession.StatusSTALE))
	online, err := s.db.NetworkSession.Query().Where(mayBeOpen, networksession.RouterIDNotNil()).WithRouter().Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	r := online.Edges.Router
	secret, err := s.open(r.SealedSecret, r.ID)
	if err != nil {
		return err
	}
	failure := errors.New("the router's address is not public, and this installation's --router-networks does not have it")
	if s.MayDisconnect(r) {
		failure = radius.Disconnect(ctx, net.JoinHostPort(r.Address, strconv.Itoa(r.DisconnectPort)), secret, radius.Target{
			Username: online.Username, ID: online.AccountingID, Address: relay.Deref(online.Address),
		})
	}
	update := s.db.NetworkSession.Update().Where(mayBeOpen)
	if failure != nil {
		update.SetDisconnectFailure(failure.Error())
	} else {
		update.SetStatus(networksession.StatusDISCONNECTED).SetEndedAt(*cmp.Or(online.EndedAt, new(clock.Now(ctx)))).ClearDisconnectFailure()
	}
	return s.db.InTx(ctx, update.Exec)
}
