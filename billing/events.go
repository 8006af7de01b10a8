package billing

import (
	"context"
	"maps"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/notify/webhooks"
	"github.com/teleops/teleops/schema/stored"
)

// emit tells both parties' endpoints. Amounts have the shape that they have in the API.
func (d *desk) emit(ctx context.Context, event stored.WebhookEvent, data webhooks.Data) error {
	for name, value := range data {
		if m, ok := value.(money.Money); ok {
			data[name] = webhooks.Data{"amount": m.Amount().StringFixed(-m.Amount().Exponent()), "currency": m.Currency}
		}
	}
	maps.Copy(data, webhooks.Data{
		"accountID": d.account.ID, "sellerID": d.account.SellerID, "payerID": d.account.PayerID, "customerID": d.account.CustomerID, "sandbox": d.account.Sandbox,
	})
	return d.webhooks.Emit(ctx, event, data, "?, ?", d.account.SellerID, d.account.PayerID)
}

func (d *desk) emitInvoice(ctx context.Context, event stored.WebhookEvent, inv *ent.Invoice) error {
	return d.emit(ctx, event, webhooks.Data{
		"invoiceID": inv.ID, "number": inv.Number, "status": inv.Status, "acceptance": inv.Acceptance, "issuedOn": inv.IssuedOn, "dueOn": inv.DueOn,
		"subtotal": inv.Subtotal(), "total": inv.Total(), "credited": inv.Credited(), "due": inv.Due(),
	})
}

func (d *desk) emitPayment(ctx context.Context, event stored.WebhookEvent, p *ent.Payment) error {
	return d.emit(ctx, event, webhooks.Data{
		"paymentID": p.ID, "invoiceID": p.InvoiceID, "status": p.Status, "method": p.Method, "reference": p.Reference, "receivedOn": p.ReceivedOn,
		"amount": p.Amount(), "withheld": p.Withheld(), "refunded": p.Refunded(),
	})
}

func (d *desk) emitEarning(ctx context.Context, event stored.WebhookEvent, e *ent.Earning) error {
	return d.emit(ctx, event, webhooks.Data{"earningID": e.ID, "taskID": e.TaskID, "projectID": e.ProjectID, "relationshipID": e.RelationshipID, "amount": e.Amount()})
}

// setStatus saves an update that gives a subscription another status.
func (d *desk) setStatus(ctx context.Context, sub *ent.PlanSubscription, update *ent.PlanSubscriptionUpdateOne) error {
	if err := keepSubscription(ctx, sub, update); err != nil {
		return err
	}
	return d.emit(ctx, stored.SubscriptionChanged, webhooks.Data{"subscriptionID": sub.ID, "planID": sub.PlanID, "status": sub.Status, "renewsOn": sub.RenewsOn})
}
