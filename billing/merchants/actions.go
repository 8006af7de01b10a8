package merchants

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/schema/permission"
)

// Only its own seller sees a gateway, so the permission is all that these need.
var gatewayActions = actions.Table[*ent.PaymentGateway]{
	{Mutation: "setPaymentGateway", Check: actions.Needs[*ent.PaymentGateway](permission.PaymentsManage)},
	{Mutation: "checkPaymentGateway", Check: actions.Needs[*ent.PaymentGateway](permission.PaymentsManage)},
	{Mutation: "removeGatewayCredentials", Check: actions.Needs[*ent.PaymentGateway](permission.PaymentsManage)},
}

// GatewayActions returns the mutations that the caller can run on a gateway now.
func GatewayActions(ctx context.Context, g *ent.PaymentGateway) ([]string, error) {
	return gatewayActions.Available(ctx, g)
}

// HasCredentials reports whether the gateway's secrets are stored.
func HasCredentials(g *ent.PaymentGateway) bool { return len(g.SealedCredentials) > 0 }
