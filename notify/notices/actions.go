package notices

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/noticedelivery"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

// Only their own tenant sees these records, so no check asks whose they are.
var (
	deliveryActions = actions.Table[*ent.NoticeDelivery]{
		{Mutation: "retryNoticeDelivery", Check: actions.All(actions.Needs[*ent.NoticeDelivery](permission.BillingManage), requireUndelivered)},
	}
	templateActions = actions.Table[*ent.NoticeTemplate]{
		{Mutation: "setNoticeTemplate", Check: actions.Needs[*ent.NoticeTemplate](permission.BillingManage)},
		{Mutation: "deleteNoticeTemplate", Check: actions.Needs[*ent.NoticeTemplate](permission.BillingManage)},
	}
	textingActions = actions.Table[*ent.TextingAccount]{
		{Mutation: "setTextingAccount", Check: actions.Needs[*ent.TextingAccount](permission.BillingManage)},
		{Mutation: "deleteTextingAccount", Check: actions.Needs[*ent.TextingAccount](permission.BillingManage)},
	}
)

func requireUndelivered(_ context.Context, d *ent.NoticeDelivery) error {
	if d.Status == noticedelivery.StatusQUEUED || d.Status == noticedelivery.StatusSENT {
		return errDelivered(d)
	}
	return nil
}

func errDelivered(d *ent.NoticeDelivery) error {
	return fault.New(fault.Conflict, "DELIVERY_NOT_FAILED", "the delivery is queued or sent already").With("status", d.Status)
}

// DeliveryActions returns the mutations that the caller can run on a delivery now.
func DeliveryActions(ctx context.Context, d *ent.NoticeDelivery) ([]string, error) {
	return deliveryActions.Available(ctx, d)
}

// TemplateActions returns the mutations that the caller can run on a template now.
func TemplateActions(ctx context.Context, t *ent.NoticeTemplate) ([]string, error) {
	return templateActions.Available(ctx, t)
}

// TextingAccountActions returns the mutations that the caller can run on an account with MSG91 now.
func TextingAccountActions(ctx context.Context, account *ent.TextingAccount) ([]string, error) {
	return textingActions.Available(ctx, account)
}
