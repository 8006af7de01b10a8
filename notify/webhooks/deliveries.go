package webhooks

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/riverqueue/river"
	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/webhookdelivery"
	"github.com/teleops/teleops/ent/webhookendpoint"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const (
	attemptsKept = 50
	deliveryLife = 30 * 24 * time.Hour
)

// waits are those between tries, which add up to about three days.
var waits = []time.Duration{5 * time.Second, 5 * time.Minute, 30 * time.Minute, 2 * time.Hour, 5 * time.Hour, 10 * time.Hour, 14 * time.Hour, 20 * time.Hour, 24 * time.Hour}

// attemptJob is one try. It is void if the delivery has had another since, or has been replayed.
type attemptJob struct {
	DeliveryID string    `json:"deliveryID"`
	Due        time.Time `json:"due"`
}

func (attemptJob) Kind() string { return "deliver_webhook" }

func (attemptJob) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: store.OutboundJobs} }

// Data is what an event says.
type Data = map[string]any

// Emit queues an event, in the context's transaction, for the endpoints of some tenants and their corporates.
// The audience is SQL for those tenants' ids, and each of them must be entitled to all of the data.
func (s *Service) Emit(ctx context.Context, event stored.WebhookEvent, data Data, audience string, args ...any) error {
	ctx = system.Context(ctx)
	endpoints, err := s.db.WebhookEndpoint.Query().Where(webhookendpoint.Enabled(true), relay.Holds("jsonb_exists(events, ?)", string(event)),
		relay.Holds("tenant_id IN (SELECT unnest(ARRAY[id, corporate_id]) FROM tenants WHERE status = 'ACTIVE' AND id IN ("+audience+"))", args...)).All(ctx)
	if err != nil || len(endpoints) == 0 {
		return err
	}
	now := time.Now().Truncate(time.Microsecond)
	body, err := json.Marshal(Data{"type": strings.ToLower(strings.Replace(string(event), "_", ".", 1)), "timestamp": now.UTC(), "data": data})
	for _, e := range endpoints {
		id := ids.New("delivery")
		err = cmp.Or(err, s.db.WebhookDelivery.Create().SetID(id).SetTenantID(e.TenantID).SetEndpointID(e.ID).SetEvent(event).SetBody(string(body)).
			SetStatus(webhookdelivery.StatusPENDING).SetNextAttemptAt(now).SetAttempts([]*stored.WebhookAttempt{}).Exec(ctx), s.db.Enqueue(ctx, attemptJob{id, now}))
	}
	return err
}

// attempt fails only for a fault of this side's. An endpoint that is down is its tenant's business, and not an operator's.
func (s *Service) attempt(ctx context.Context, job attemptJob) error {
	ctx = system.Context(ctx)
	current := webhookdelivery.And(webhookdelivery.ID(job.DeliveryID), webhookdelivery.NextAttemptAt(job.Due))
	d, err := s.db.WebhookDelivery.Query().Where(current).WithEndpoint().Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	e, tried := d.Edges.Endpoint, &stored.WebhookAttempt{At: time.Now(), Failure: new("the endpoint is switched off")}
	if e.Enabled {
		if tried, err = s.post(ctx, e, d); err != nil {
			return err
		}
	}
	return s.db.InTx(ctx, func(ctx context.Context) error {
		update := s.db.WebhookDelivery.Update().Where(current).AddTries(1).SetAttempts(append(d.Attempts[max(len(d.Attempts)-attemptsKept+1, 0):], tried))
		switch {
		case tried.Failure == nil:
			return update.SetStatus(webhookdelivery.StatusDELIVERED).ClearNextAttemptAt().Exec(ctx)
		case tried.HTTPStatus != nil && *tried.HTTPStatus == http.StatusGone:
			return cmp.Or(ent.MaskNotFound(e.Update().SetEnabled(false).Exec(ctx)), update.SetStatus(webhookdelivery.StatusFAILED).ClearNextAttemptAt().Exec(ctx))
		case !e.Enabled, d.Tries >= len(waits):
			return update.SetStatus(webhookdelivery.StatusFAILED).ClearNextAttemptAt().Exec(ctx)
		}
		next := time.Now().Add(waits[d.Tries]).Truncate(time.Microsecond)
		return cmp.Or(update.SetNextAttemptAt(next).Exec(ctx), s.db.EnqueueAt(ctx, attemptJob{d.ID, next}, next))
	})
}

func (s *Service) post(ctx context.Context, e *ent.WebhookEndpoint, d *ent.WebhookDelivery) (*stored.WebhookAttempt, error) {
	tried := &stored.WebhookAttempt{At: time.Now()}
	signature, signErr := s.sign(e, d, tried.At)
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, e.URL, strings.NewReader(d.Body))
	if err := cmp.Or(signErr, err); err != nil {
		return nil, err
	}
	for name, value := range map[string]string{
		"Content-Type": "application/json", "User-Agent": "Teleops",
		standard.HeaderWebhookID: d.ID, standard.HeaderWebhookTimestamp: strconv.FormatInt(tried.At.Unix(), 10), standard.HeaderWebhookSignature: signature,
	} {
		request.Header.Set(name, value)
	}
	response, err := s.client.Do(request)
	if err != nil {
		tried.Failure = new(whyFailed(err))
		return tried, ctx.Err()
	}
	defer response.Body.Close()
	if tried.HTTPStatus = &response.StatusCode; response.StatusCode/100 != 2 {
		tried.Failure = new(fmt.Sprint("it answered ", response.StatusCode))
	}
	return tried, nil
}

func (s *Service) sign(e *ent.WebhookEndpoint, d *ent.WebhookDelivery, at time.Time) (string, error) {
	signatures, err := s.secretsOf(e)
	for i, secret := range signatures {
		var signer *standard.Webhook
		if signer, err = standard.NewWebhook(secret); err == nil {
			signatures[i], err = signer.Sign(d.ID, at, []byte(d.Body))
		}
		if err != nil {
			return "", err
		}
	}
	return strings.Join(signatures, " "), err
}

// Replay sends a delivery again, with the same id and body, and with all its tries anew.
func (s *Service) Replay(ctx context.Context, id string) (*ent.WebhookDelivery, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.WebhookDelivery, error) {
		d, err := s.db.WebhookDelivery.Query().Where(webhookdelivery.ID(id)).WithEndpoint().Only(ctx)
		if err != nil {
			return nil, err
		}
		if err := deliveryActions.Require(ctx, "replayWebhookDelivery", deliveryFacts{delivery: d, endpoint: d.Edges.Endpoint}); err != nil {
			return nil, err
		}
		now := time.Now().Truncate(time.Microsecond)
		d, err = d.Update().SetStatus(webhookdelivery.StatusPENDING).SetTries(0).SetNextAttemptAt(now).Save(system.Context(ctx))
		return d, cmp.Or(err, s.db.Enqueue(ctx, attemptJob{id, now}))
	})
}

// Payload returns what is posted, or nil if the caller may not read what it is about.
func Payload(ctx context.Context, d *ent.WebhookDelivery) *string {
	if !viewer.From(ctx).CanEverywhere(permissionFor(d.Event)) {
		return nil
	}
	return &d.Body
}

type sweepJob struct{}

func (sweepJob) Kind() string { return "sweep_webhooks" }

func (s *Service) sweep(ctx context.Context, _ sweepJob) error {
	_, err := s.db.ExecContext(system.Context(ctx), "DELETE FROM webhook_deliveries WHERE created_at < $1 AND status <> 'PENDING'", time.Now().Add(-deliveryLife))
	return err
}
