package billing

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/merchants"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/checkout"
	"github.com/teleops/teleops/ent/gatewaypayment"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/store"
)

// Checking one of PayPal's takes a call, so a forger must not have that made at will.
var forgedEvents = store.Limit{Refusal: fault.Because("TOO_MANY_FORGED_WEBHOOKS", "too many webhooks from this address had a wrong signature"), Tries: 60, Window: time.Minute}

// TakeWebhook verifies and stores an event, and leaves the rest to a job. The path is what follows merchants.WebhookPath.
func (s *Service) TakeWebhook(ctx context.Context, path string, header http.Header, body []byte) error {
	ctx = system.Context(ctx)
	g, err := s.Merchants.At(ctx, path)
	if err != nil {
		return err
	}
	sender := g.ID + " " + origin.From(ctx).Address.String()
	if err := s.db.MayTry(ctx, forgedEvents, sender); err != nil {
		return err
	}
	var event gateways.Event
	client, err := s.Merchants.Open(ctx, g.ID)
	if err == nil {
		event, err = client.Read(ctx, header, body)
	}
	switch {
	case errors.Is(err, gateways.ErrForged), merchants.Refusal(err) != "", err == nil && !isStorable(event, body):
		return cmp.Or[error](s.db.Try(ctx, forgedEvents, sender), fault.New(fault.Unauthenticated, "WEBHOOK_SIGNATURE_WRONG", "the webhook's signature does not fit the gateway's credentials"))
	case err != nil:
		s.logger.WarnContext(ctx, "a webhook could not be verified", "gateway_id", g.ID, "error", err)
		return fault.New(fault.Unavailable, "WEBHOOK_UNVERIFIABLE", "the webhook cannot be verified now")
	}
	meaning, err := json.Marshal(event)
	if err != nil {
		return err
	}
	err = s.db.InTx(ctx, func(ctx context.Context) error {
		id := ids.New("gwevent")
		return cmp.Or(s.db.GatewayEvent.Create().SetID(id).SetTenantID(g.SellerID).SetGatewayID(g.ID).SetExternalID(event.ID).SetType(event.Type).
			SetBody(string(body)).SetMeaning(meaning).Exec(ctx), s.db.Enqueue(ctx, eventJob{id}))
	})
	if store.IsDuplicate(err) {
		return nil
	}
	return err
}

// isStorable holds for all that a gateway sends. A seller knows its own secret, and could sign anything.
func isStorable(event gateways.Event, body []byte) bool {
	names, amounts := []string{event.ID, event.Type, event.Reference, event.CheckoutID}, []money.Money{}
	if p := event.Payment; p != nil {
		names, amounts = append(names, cmp.Or(p.ID, " ")), append(amounts, p.Amount)
	}
	if m := cmp.Or(event.Refund, event.Transfer); m != nil {
		names = append(names, m.ID, m.Reference, m.PaymentID)
	}
	return utf8.Valid(body) && !slices.ContainsFunc(names, func(name string) bool { return name != "" && validate.Line(200)(name) != nil }) &&
		!slices.ContainsFunc(amounts, func(m money.Money) bool {
			_, err := money.FromMajor(m.Amount(), m.Currency)
			return err != nil
		})
}

type eventJob struct {
	EventID string `json:"eventID"`
}

func (eventJob) Kind() string { return "process_gateway_event" }

// ProcessGatewayEvent acts on a stored event. Acting on one twice changes nothing.
func (s *Service) ProcessGatewayEvent(ctx context.Context, id string) error {
	ctx = system.Context(ctx)
	row, err := s.db.GatewayEvent.Get(ctx, id)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	var event gateways.Event
	switch err = json.Unmarshal(row.Meaning, &event); {
	case err != nil:
	case event.Refund != nil:
		err = s.hearOfRefund(ctx, row, *event.Refund)
	case event.Transfer != nil:
		err = s.Payouts.Hear(ctx, row.GatewayID, *event.Transfer)
	case event.Payment != nil || event.Failure != "" || event.Approved || event.Expired:
		err = s.hearOfCheckout(ctx, row.GatewayID, event)
	}
	if err != nil {
		return err
	}
	return s.db.InTx(ctx, row.Update().SetProcessedAt(time.Now()).Exec)
}

// hearOfCheckout takes an event's word only for a payment that names the gateway's own id of a checkout.
// A payer's browser can set a reference, and events come in any order, so for all else the gateway is asked.
func (s *Service) hearOfCheckout(ctx context.Context, gatewayID string, event gateways.Event) error {
	c, err := s.db.Checkout.Query().Where(checkout.GatewayID(gatewayID), checkout.Or(checkout.ExternalID(event.CheckoutID), checkout.OrderID(event.CheckoutID))).First(ctx)
	switch {
	case err == nil && event.Payment != nil:
		return s.receive(ctx, c, *event.Payment)
	case err == nil:
		return s.lookAt(ctx, c.ID)
	case !ent.IsNotFound(err) || !ids.Is(event.Reference, "checkout"): // It is of the seller's other software.
		return ent.MaskNotFound(err)
	}
	if err := ent.MaskNotFound(s.lookAt(ctx, event.Reference)); err != nil && merchants.Refusal(err) == "" || event.Payment == nil {
		return err
	}
	return s.holdStray(ctx, gatewayID, event)
}

// holdStray keeps a payment that names a checkout, and is not among that checkout's own.
// Sellers who share an account with a provider each hear of the other's payments, which are no strays.
func (s *Service) holdStray(ctx context.Context, gatewayID string, event gateways.Event) error {
	return s.db.InTx(ctx, func(ctx context.Context) error {
		known, lockErr := s.lockPayment(ctx, gatewayID, event.Payment.ID)
		elsewhere, err := s.db.GatewayPayment.Query().Where(gatewaypayment.CheckoutID(event.Reference), gatewaypayment.Reference(event.Payment.ID)).Exist(ctx)
		if err := cmp.Or(lockErr, err); err != nil || known != nil || elsewhere {
			return err
		}
		taken, err := s.hold(ctx, gatewayID, *event.Payment)
		if err != nil {
			return err
		}
		return s.tellOfHeld(ctx, taken, "It names "+event.Reference+", which was not put to this gateway or does not list it. It may be another seller's.", false)
	})
}
