package notices

import (
	"cmp"
	"context"
	"strings"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/textingaccount"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/phone"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify/msg91"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// SealedColumns is what rotating the installation's keys must seal again.
var SealedColumns = []store.SealedColumn{{Table: textingaccount.Table, Column: textingaccount.FieldSealedKey}}

// TextingAccountInput is the whole of a tenant's account with MSG91.
type TextingAccountInput struct {
	AuthKey           string  `validate:"line,max=200"`
	WhatsappNumber    *string `validate:"omitnil,max=40"`
	WhatsappNamespace *string `validate:"omitnil,line,max=100"`
	WhatsappLanguage  string  `validate:"line,max=10"`
	Shared            bool
}

// SetTextingAccount replaces that of the caller's tenant.
func (s *Service) SetTextingAccount(ctx context.Context, input TextingAccountInput) (*ent.TextingAccount, error) {
	v, err := viewer.Require(ctx, permission.BillingManage)
	if err != nil {
		return nil, err
	}
	validate.Trim(&input.AuthKey, &input.WhatsappLanguage)
	validate.BlankToNil(&input.WhatsappNumber)
	validate.BlankToNil(&input.WhatsappNamespace)
	faults := validate.Struct(input)
	if number := input.WhatsappNumber; number != nil {
		if *number, err = phone.Parse("+"+strings.TrimPrefix(*number, "+"), ""); err != nil {
			faults.AddError("whatsappNumber", err)
		}
	}
	if input.AuthKey != "" && !templateName.MatchString(input.AuthKey) {
		faults.Add("authKey", "AUTH_KEY_INVALID", "must have only letters, digits, hyphens and underscores")
	}
	if input.Shared && !v.Operator {
		faults.Add("shared", "PLATFORM_ACCOUNT_ONLY", "is only for the platform's account")
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.TextingAccount, error) {
		if err := s.db.AdvisoryLock(ctx, lock.Sender.Of(v.TenantID)); err != nil {
			return nil, err
		}
		if _, err := s.db.TextingAccount.Delete().Where(textingaccount.TenantID(v.TenantID)).Exec(ctx); err != nil {
			return nil, err
		}
		id := ids.New("texting")
		return s.db.TextingAccount.Create().SetID(id).SetTenantID(v.TenantID).SetSealedKey(s.keys.Seal([]byte(input.AuthKey), id)).SetShared(input.Shared).
			SetNillableWhatsappNumber(input.WhatsappNumber).SetNillableWhatsappNamespace(input.WhatsappNamespace).SetWhatsappLanguage(input.WhatsappLanguage).Save(ctx)
	})
}

// DeleteTextingAccount removes that of the caller's tenant.
func (s *Service) DeleteTextingAccount(ctx context.Context, id string) (string, error) {
	if _, err := viewer.Require(ctx, permission.BillingManage); err != nil {
		return "", err
	}
	return id, s.db.InTx(ctx, s.db.TextingAccount.DeleteOneID(id).Exec)
}

// route is the account that a tenant's texts go through, or nil, with that account's owner's template.
type route struct {
	account  *ent.TextingAccount
	template *ent.NoticeTemplate
}

func (s *Service) routeOf(ctx context.Context, tenantID string, kind stored.NoticeKind) (r route, err error) {
	r.account, err = s.db.TextingAccount.Query().Where(textingaccount.Or(textingaccount.TenantID(tenantID), textingaccount.Shared(true))).
		Order(textingaccount.ByShared()).First(ctx)
	if err == nil {
		r.template, err = s.templateOf(ctx, r.account.TenantID, kind)
	}
	return r, ent.MaskNotFound(err)
}

func (r route) serves(channel stored.NoticeChannel) bool {
	if r.account == nil {
		return false
	}
	if channel == stored.BySMS {
		return r.template.SmsTemplate != nil
	}
	return r.template.WhatsappTemplate != nil && r.account.WhatsappNumber != nil
}

// text returns MSG91's id for the request.
func (s *Service) text(ctx context.Context, way route, d *ent.NoticeDelivery) (string, error) {
	key, err := s.keys.Open(way.account.SealedKey, way.account.ID)
	if err != nil {
		return "", err
	}
	client, byName, inOrder := msg91.Client{URL: s.config.MSG91URL, AuthKey: string(key)}, map[string]string{}, []string{}
	for _, name := range way.template.Variables {
		// WhatsApp takes neither a line break nor an empty value.
		byName[name] = cmp.Or(strings.Join(strings.Fields(d.Values[name]), " "), "-")
		inOrder = append(inOrder, byName[name])
	}
	if d.Channel == stored.BySMS {
		return client.SendSMS(ctx, msg91.SMS{To: d.Address, TemplateID: *way.template.SmsTemplate, Variables: byName})
	}
	m := msg91.WhatsApp{
		From: *way.account.WhatsappNumber, To: d.Address, Template: *way.template.WhatsappTemplate,
		Namespace: relay.Deref(way.account.WhatsappNamespace), Language: way.account.WhatsappLanguage, Variables: inOrder,
	}
	if way.template.LinkButton {
		_, token, _ := strings.Cut(d.Values["link"], PayPath)
		m.Button = cmp.Or(token, "home") // That leads to the console.
	}
	return client.SendWhatsApp(ctx, m)
}
