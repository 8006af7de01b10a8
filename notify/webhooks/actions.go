package webhooks

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/webhookendpoint"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/permission"
)

var mayManageEndpoint = actions.Needs[*ent.WebhookEndpoint](permission.WebhooksManage)

var endpointActions = actions.Table[*ent.WebhookEndpoint]{
	{Mutation: "updateWebhookEndpoint", Check: actions.All(mayManageEndpoint, mayReadEvents)},
	{Mutation: "rotateWebhookSecret", Check: mayManageEndpoint},
	{Mutation: "deleteWebhookEndpoint", Check: mayManageEndpoint},
}

func mayReadEvents(ctx context.Context, e *ent.WebhookEndpoint) error {
	return requireReading(ctx, e.Events...)
}

// EndpointActions returns the mutations that the caller can run on an endpoint now.
func EndpointActions(ctx context.Context, e *ent.WebhookEndpoint) ([]string, error) {
	return endpointActions.Available(ctx, e)
}

type deliveryFacts struct {
	delivery *ent.WebhookDelivery
	endpoint *ent.WebhookEndpoint
}

var deliveryActions = actions.Table[deliveryFacts]{{Mutation: "replayWebhookDelivery", Check: mayReplay}}

func mayReplay(ctx context.Context, facts deliveryFacts) error {
	if err := requireReading(ctx, facts.delivery.Event); err != nil {
		return err
	}
	if facts.endpoint == nil || !facts.endpoint.Enabled {
		return fault.New(fault.Conflict, "ENDPOINT_DISABLED", "the endpoint is switched off")
	}
	return nil
}

// DeliveryActions returns the mutations that the caller can run on a delivery now.
func (s *Service) DeliveryActions(ctx context.Context, d *ent.WebhookDelivery) ([]string, error) {
	endpoints, err := relay.Shared(ctx, d, "endpoints for actions", func(ctx context.Context, all []*ent.WebhookDelivery) (map[string]*ent.WebhookEndpoint, error) {
		endpointIDs := relay.Distinct(all, func(d *ent.WebhookDelivery) string { return d.EndpointID })
		rows, err := s.db.WebhookEndpoint.Query().Where(relay.AnyOf(webhookendpoint.FieldID, endpointIDs)).All(ctx)
		return relay.Index(rows, (*ent.WebhookEndpoint).NodeID), err
	})
	if err != nil {
		return nil, fmt.Errorf("reading the deliveries' endpoints: %w", err)
	}
	return deliveryActions.Available(ctx, deliveryFacts{delivery: d, endpoint: endpoints[d.EndpointID]})
}
