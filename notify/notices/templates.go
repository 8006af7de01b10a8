package notices

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/noticetemplate"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const usualBody = "{subject}.\n{text}"

var (
	placeholder  = regexp.MustCompile(`\{(\w+)\}`)
	templateName = regexp.MustCompile(`^[\w-]+$`)

	aboutInvoice = []stored.NoticeKind{stored.InvoiceNotice, stored.VoidNotice, stored.ReminderNotice, stored.OverdueNotice, stored.ChargeFailedNotice, stored.GraceNotice}
	aboutAmount  = []stored.NoticeKind{stored.CreditNoteNotice, stored.PaymentNotice, stored.RefundNotice, stored.LowWalletNotice, stored.SettlementNotice}
)

// Placeholders returns those that a kind's template can have.
func Placeholders(kind stored.NoticeKind) []string {
	all := []string{"subject", "text", "seller", "payer"}
	switch {
	case slices.Contains(aboutInvoice, kind):
		return append(all, "invoice", "total", "due", "toPay", "dueOn", "link")
	case slices.Contains(aboutAmount, kind):
		return append(all, "amount")
	}
	return all
}

// fill makes one pass, so that a value which looks like a placeholder stays text.
func fill(template string, values map[string]string) string {
	return placeholder.ReplaceAllStringFunc(template, func(name string) string { return values[name[1:len(name)-1]] })
}

func compose(t *ent.NoticeTemplate, values map[string]string) (subject, body string) {
	return fill(*cmp.Or(t.Subject, new("{seller}: {subject}")), values), fill(*cmp.Or(t.Body, new(usualBody)), values)
}

// templateOf returns an empty one if the tenant has none.
func (s *Service) templateOf(ctx context.Context, tenantID string, kind stored.NoticeKind) (*ent.NoticeTemplate, error) {
	t, err := s.db.NoticeTemplate.Query().Where(noticetemplate.TenantID(tenantID), noticetemplate.Kind(kind)).Only(ctx)
	return cmp.Or(t, &ent.NoticeTemplate{}), ent.MaskNotFound(err)
}

// NoticeTemplateInput is the whole of one kind's wording.
type NoticeTemplateInput struct {
	Kind             stored.NoticeKind
	Subject          *string  `validate:"omitnil,line,max=200"`
	Body             *string  `validate:"omitnil,max=5000"`
	SMSTemplate      *string  `validate:"omitnil,max=100"`
	WhatsappTemplate *string  `validate:"omitnil,max=512"`
	Variables        []string `validate:"max=10"`
	LinkButton       bool
}

func (input *NoticeTemplateInput) check() error {
	for _, text := range []**string{&input.Subject, &input.Body, &input.SMSTemplate, &input.WhatsappTemplate} {
		validate.BlankToNil(text)
	}
	faults, known := validate.Struct(input), Placeholders(input.Kind)
	need := func(path, name string) {
		if !slices.Contains(known, name) {
			faults.Add(path, "PLACEHOLDER_UNKNOWN", "has the placeholder {placeholder}, and this kind has only {allowed}", fault.Quoted(name), strings.Join(known, ", "))
		}
	}
	for i, text := range []*string{input.Subject, input.Body} {
		for _, name := range relay.Distinct(placeholder.FindAllStringSubmatch(relay.Deref(text), -1), func(match []string) string { return match[1] }) {
			need([]string{"subject", "body"}[i], name)
		}
	}
	for i, name := range input.Variables {
		need(fmt.Sprint("variables.", i), name)
	}
	if input.LinkButton {
		need("linkButton", "link")
	}
	for i, name := range []*string{input.SMSTemplate, input.WhatsappTemplate} {
		if name != nil && !templateName.MatchString(*name) {
			faults.Add([]string{"smsTemplate", "whatsappTemplate"}[i], "TEMPLATE_ID_EXPECTED", "must be the template's id or name at MSG91, and not its text")
		}
	}
	return faults.Err()
}

// SetNoticeTemplate replaces the wording of one kind.
func (s *Service) SetNoticeTemplate(ctx context.Context, input NoticeTemplateInput) (*ent.NoticeTemplate, error) {
	v, err := viewer.Require(ctx, permission.BillingManage)
	if err := cmp.Or(err, input.check()); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.NoticeTemplate, error) {
		if err := s.db.AdvisoryLock(ctx, lock.Sender.Of(v.TenantID)); err != nil {
			return nil, err
		}
		if _, err := s.db.NoticeTemplate.Delete().Where(noticetemplate.TenantID(v.TenantID), noticetemplate.Kind(input.Kind)).Exec(ctx); err != nil {
			return nil, err
		}
		return s.db.NoticeTemplate.Create().SetTenantID(v.TenantID).SetKind(input.Kind).SetNillableSubject(input.Subject).SetNillableBody(input.Body).
			SetNillableSmsTemplate(input.SMSTemplate).SetNillableWhatsappTemplate(input.WhatsappTemplate).
			SetVariables(append([]string{}, input.Variables...)).SetLinkButton(input.LinkButton).Save(ctx)
	})
}

// DeleteNoticeTemplate brings back the usual wording.
func (s *Service) DeleteNoticeTemplate(ctx context.Context, id string) (string, error) {
	if _, err := viewer.Require(ctx, permission.BillingManage); err != nil {
		return "", err
	}
	return id, s.db.InTx(ctx, s.db.NoticeTemplate.DeleteOneID(id).Exec)
}

// NoticePreview is a mail with made-up values.
type NoticePreview struct {
	Subject, Body, HTML string
	Placeholders        []string
}

var madeUp = map[string]string{
	"subject": "The usual subject", "text": "The usual text.", "payer": "Sample Customer", "amount": "₹1,180.00",
	"invoice": "INV/26-27/00001", "total": "₹1,180.00", "due": "₹1,180.00", "dueOn": "31 Jan 2027",
}

// PreviewNotice stores nothing.
func (s *Service) PreviewNotice(ctx context.Context, input NoticeTemplateInput) (*NoticePreview, error) {
	settings, err := s.NoticeSettings(ctx)
	if err := cmp.Or(err, input.check()); err != nil {
		return nil, err
	}
	values := maps.Clone(madeUp)
	if values["seller"], err = s.db.Tenant.Query().Where(tenant.ID(viewer.From(ctx).TenantID)).Select(tenant.FieldName).String(system.Context(ctx)); err != nil {
		return nil, err
	}
	if slices.Contains(aboutInvoice, input.Kind) {
		values["link"] = s.config.PublicURL + PayPath + "sample"
	}
	subject, body := compose(&ent.NoticeTemplate{Subject: input.Subject, Body: input.Body}, values)
	m, err := s.letter(settings, &ent.NoticeDelivery{Subject: subject, Body: body, Values: values})
	return &NoticePreview{m.Subject, m.Body, m.HTML, Placeholders(input.Kind)}, err
}
